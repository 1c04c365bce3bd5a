"""The sidebar's upload box: a whole problem or plan, or files of sites and targets."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import shapely
import streamlit as st

from wcsg.files.documents import NotAProblem, read_document
from wcsg.importing.draft import Draft, Upload
from wcsg.importing.formats.sidecars import newest_files
from wcsg.importing.formats.sources import open_source
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.decoding import File
from wcsg.model.errors import InputError
from wcsg.plans.wording import describe
from wcsg.ui.parts import refusals
from wcsg.ui.parts.widgets import message
from wcsg.ui.session import solving
from wcsg.ui.session.state import kind_of, session


def show() -> None:
    state = session()
    st.file_uploader(
        "Your sites and targets, or a saved file",
        key="files",
        accept_multiple_files=True,
        on_change=_open,
        help="Sites, and optionally targets, as a table (CSV, xlsx, xls, ods), a map (GeoJSON, "
        "KML, GPX, GeoPackage, Shapefile) or a grid (GeoTIFF, ESRI). Or an instance, a plan, or a "
        "graph as node-link JSON or GraphML. Terrain and obstacles go on the Field page.",
    )
    if state.upload_error:
        refusals.show(state.upload_error, "sidebar", _open_draft)
    if kind_of(state.scenario.source) == "upload":
        name = state.scenario.problem.name or "your field"
        st.text(f"In use: {name[:80]}. {describe(state.scenario.problem)}")
        for note in state.upload_notes:
            message("info", note)
    if state.draft.uploads:
        st.page_link(
            "pages/field.py", label="See or correct how it was read", icon=":material/rule:"
        )


def _open() -> None:
    """Open the newest file if it is a whole problem, or else import it with the one before."""
    state, uploads = session(), st.session_state["files"]
    known = st.session_state.get("file ids", ())
    st.session_state["file ids"] = [upload.file_id for upload in uploads]
    state.upload_error = None
    if not uploads or uploads[-1].file_id in known:  # a file was only taken off the list
        return
    try:
        newest, *earlier = newest_files(by_name(uploads), 2)
        if not _open_document(newest):
            state.draft = _draft_of(newest, earlier)
            _open_draft()
    except InputError as error:
        state.upload_error = error.with_traceback(None)


def by_name(uploads: Iterable[Any]) -> dict[str, bytes]:
    """Return the files' bytes in order of arrival. A file sent again replaces its namesake."""
    files: dict[str, bytes] = {}
    for upload in uploads:
        files.pop(upload.name, None)
        files[upload.name] = upload.getvalue()
    return files


def _open_draft() -> None:
    try:
        session().open_draft()
    except InputError as error:
        session().upload_error = error.with_traceback(None)


def _open_document(file: File) -> bool:
    """Open the file if it holds an instance, a graph or a plan, and return whether it did."""
    notes: list[str] = []
    try:
        problem, result = read_document(file, report=notes.append)
    except NotAProblem:
        return False
    session().open(problem)
    session().upload_notes = notes
    if result:
        solving.receive(result)
    return True


def _draft_of(newest: File, earlier: list[File]) -> Draft:
    """Return an import of the newest file, with an earlier one if that complements it."""
    if re.search(r"\.hgt(\.zip)?$", newest.name, re.IGNORECASE):
        draft = session().draft
        return replace(draft, uploads=draft.uploads | {"terrain": Upload.of_tiles(newest)})
    files = [newest]
    for file in earlier:
        try:
            # Two lists that look alike are an old and a new version, not sites and targets.
            if _likely_targets(file) != _likely_targets(newest):
                files.append(file)
        except InputError:
            continue
    purposes = {"targets" if _likely_targets(file) else "sites": file for file in files}
    return Draft({purpose: Upload.of(file, purpose) for purpose, file in purposes.items()})


def _likely_targets(file: File) -> bool:
    """Return whether a file looks more like targets than like sites."""
    upload = Upload.of(file, "targets")
    source, layout = upload.source, upload.layout
    if isinstance(source, Table) and source.shapes is not None and source.layers:
        # A map of several layers is taken for sites if one of them can be that.
        source = open_source(file, "sites")
        layout = Upload.of_source(source, "targets").layout
    if not isinstance(source, Table) or layout.kind == "cells" or "weight" in layout.columns:
        return True
    if layout.kind == "matrix":
        return len(source.header) > 3
    areas = source.shapes is not None and shapely.get_dimensions(source.shapes).max() > 0
    return bool(areas or re.search("target|tract|demand|weight", file.name, re.IGNORECASE))
