"""Opening and saving whole problems and plans, whichever format they are in."""

import logging
import os
from collections.abc import Callable
from dataclasses import replace

from wcsg.files import instance_json, plan_json
from wcsg.files.graphml import graph_from_xml
from wcsg.files.node_link import graph_document, graph_from
from wcsg.files.records import to_json
from wcsg.files.writing import write_file
from wcsg.importing.formats.sources import is_binary
from wcsg.importing.parsing.raw import File, decode, naming, parse_json, parse_xml
from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.limits import MAX_FILE_BYTES
from wcsg.model.problem import Problem
from wcsg.model.result import Result
from wcsg.model.settings import FIELD_SETTINGS
from wcsg.model.words import listing

_LATER = {"terrain", "obstacles", "links", "devices", "rules", "uplink"}
_LATER |= {name for name, setting in FIELD_SETTINGS.items() if setting.since > 1}
_LOG = logging.getLogger("wcsg")
_NOT_A_PROBLEM = (
    "This is not a wcsg instance, a saved plan or a graph (node-link JSON or GraphML). To plan "
    "from a table or a map of sites, use 'wcsg import' or the app's Field page."
)


class NotAProblem(InputError):
    """A sound file of another kind, which may well be a list of sites."""


def load(path: str | os.PathLike[str]) -> Problem:
    """Read an instance, a graph problem, or the problem inside a saved plan."""
    return read_document(File.at(path))[0]


def load_plan(path: str | os.PathLike[str]) -> tuple[Problem, Result]:
    """Read a saved plan with its problem. The plan is verified again."""
    problem, result = read_document(File.at(path))
    if result is None:
        raise InputError(f"{path} holds a problem but no plan. Open it with load().")
    return problem, result


def save(problem: Problem, path: str | os.PathLike[str], result: Result | None = None) -> None:
    """Write a problem as JSON, or with `result` a plan that opens again with its problem."""
    write_file(path, document_bytes(problem, result))


def document_bytes(problem: Problem, result: Result | None = None) -> bytes:
    if result is not None:
        data = to_json(plan_json.plan_document(problem, result))
    elif isinstance(problem, Instance):
        data = to_json(instance_json.instance_document(problem))
    else:
        data = to_json(graph_document(problem))
    if len(data) > MAX_FILE_BYTES and problem.format_version > 1:
        raise InputError(
            f"With its ground the file would take {len(data) >> 20} MB, and could not be opened "
            f"again: the limit is {MAX_FILE_BYTES >> 20} MB. Use coarser terrain or fewer "
            "obstacles."
        )
    return data


def read_document(
    file: File,
    budget: float | None = None,
    report: Callable[[str], object] = _LOG.warning,
) -> tuple[Problem, Result | None]:
    """The problem in a file, and the plan if it holds one. `budget` replaces the file's.

    `report` is told what a graph's file holds that was not used, or was read in a certain way.
    """
    with naming(file.name):
        if is_binary(file):
            raise NotAProblem(_NOT_A_PROBLEM)
        text, guessed = decode(file)
        problem, result = _read(text.lstrip(), budget, lambda note: report(f"{file.name}: {note}"))
    if guessed:
        report(f"{file.name} is not clean UTF-8 and was read as {guessed}. Check its names.")
    return (problem, result) if budget is None else (replace(problem, budget=budget), None)


def _read(
    text: str, budget: float | None, report: Callable[[str], object]
) -> tuple[Problem, Result | None]:
    if text.startswith("<"):
        root = parse_xml(text)
        if root.tag == "graphml":
            return graph_from_xml(root, budget, report), None
    elif text.startswith(("{", "[")) and isinstance(document := parse_json(text), dict):
        if document.get("format") == plan_json.FORMAT:
            return plan_json.plan_from(document)
        if document.get("format") == instance_json.FORMAT:
            instance = instance_json.instance_from(document)
            given = {key for record in [document, *document["sites"]] for key in record}
            if document["version"] == 1 and (later := sorted(_LATER & given)):
                keys = listing(list(map(show, later)), 9)
                report(f"Not used, since only version 2 has them: {keys}.")
            return instance, None
        if "nodes" in document:
            return graph_from(document, budget, report), None
        if "critical_cells" in document:
            raise InputError(f'The instance must say "format": "{instance_json.FORMAT}". Add it.')
    raise NotAProblem(_NOT_A_PROBLEM)
