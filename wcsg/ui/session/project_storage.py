"""Keeping the project with the visitor's stored state, so that a reload brings it back."""

import json
from dataclasses import replace
from typing import Any

from wcsg.files.documents import document_bytes, read_document
from wcsg.files.records import check_version, to_json
from wcsg.importing.columns.layout import Layout
from wcsg.importing.draft import Draft, Upload
from wcsg.importing.parsing.decoding import File
from wcsg.model.errors import InputError
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem
from wcsg.studies.scenario import Scenario
from wcsg.ui.session import attachments
from wcsg.ui.session.project import Offer, Project
from wcsg.ui.session.state import Session, kind_of, session

_ATTACHMENT = "project"
_VERSION = 1
_INDEX = "project.json"
_IMPORTED = "imported.json"
_SET_ASIDE = "own.json"  # the user's field, while an example or a random one is on screen
_CHOICES = ("crs", "given", "skip_bad_rows", "keep_strays", "terrain_unit", "currency")


def synchronise() -> None:
    """Take over the project of a state that was just opened, and attach any change to it."""
    state, stored = session(), attachments.get(_ATTACHMENT)
    if stored and stored != state.attached_project:
        try:
            unpack(stored, state)
        except (ValueError, LookupError, TypeError) as error:
            said = f"Your saved files could not be read again, so add them anew. {error}"
            state.offers["sidebar"] = Offer(InputError(said))
    state.attached_project = pack(state)
    if state.attached_project != stored:
        attachments.put(_ATTACHMENT, state.attached_project)


def pack(state: Session) -> dict[str, bytes]:
    """Return the project as named files, or none if there is no project."""
    project = state.project
    files: dict[str, bytes] = {}
    uploads = {
        purpose: _upload_record(upload, files) for purpose, upload in project.draft.uploads.items()
    }
    if (imported := project.imported) is not None:
        files[_IMPORTED] = state.cached(
            _IMPORTED, imported, lambda: document_bytes(replace(imported, terrain=None))
        )
    if (own := state.own) and kind_of(state.scenario.source) != "upload":
        files[_SET_ASIDE] = state.cached(_SET_ASIDE, own.base, lambda: document_bytes(own.base))
    if not files and not project.draft.given:
        return {}
    index = {
        "version": _VERSION,
        "uploads": uploads,
        "choices": {name: getattr(project.draft, name) for name in _CHOICES},
        "lattice": project.lattice,
        # So the project of another stored field never looks like the one in hand.
        "field": own.base.digest if own else None,
        "settings": own.settings | {"on_discs": own.on_discs} if own else {},
        "guessed": state.guessed_ranges,
    }
    return files | {_INDEX: to_json(index)}


def unpack(files: dict[str, bytes], state: Session) -> None:
    """Give the session the project that `pack` wrote. If that fails, nothing changes."""
    index = json.loads(files[_INDEX])
    check_version(index, _VERSION, "project")
    uploads = {
        purpose: _upload_from(purpose, record, files)
        for purpose, record in index["uploads"].items()
    }
    draft = Draft(uploads, **{name: index["choices"][name] for name in _CHOICES})
    imported, own = _problem_in(files, _IMPORTED), _problem_in(files, _SET_ASIDE)
    if own is not None:
        state.last_scenarios["upload"] = Scenario.of(own, **index["settings"])
        state.guessed_ranges = index["guessed"]
    state.project = Project(
        draft, imported if isinstance(imported, Instance) else None, index["lattice"]
    )


def _problem_in(files: dict[str, bytes], name: str) -> Problem | None:
    return read_document(File(name, files[name]))[0] if name in files else None


def _upload_record(upload: Upload, files: dict[str, bytes]) -> dict[str, Any]:
    """Return how an upload is read, and add its bytes to `files`."""
    for i, file in enumerate(upload.files):
        for ending, data in {"": file.data, **file.sidecars}.items():
            files[f"{upload.purpose}-{i}{ending}"] = data
    layout = upload.layout
    return {
        "files": [{"name": file.name, "sidecars": list(file.sidecars)} for file in upload.files],
        "layer": upload.source.layer if len(upload.source.layers) > 1 else None,
        "layout": {key: getattr(layout, key) for key in ("kind", "columns", "decimal", "swapped")},
    }


def _upload_from(purpose: str, record: dict[str, Any], files: dict[str, bytes]) -> Upload:
    own = [
        File(
            entry["name"],
            files[f"{purpose}-{i}"],
            sidecars={ending: files[f"{purpose}-{i}{ending}"] for ending in entry["sidecars"]},
        )
        for i, entry in enumerate(record["files"])
    ]
    if purpose == "terrain":
        return Upload.of_tiles(*own)
    return replace(Upload.of(own[0], purpose, record["layer"]), layout=Layout(**record["layout"]))
