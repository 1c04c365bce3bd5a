"""`wcsg export`."""

import argparse
from collections.abc import Callable

from wcsg.cli.shared import Commands, check_writable
from wcsg.files.documents import document_bytes, load_plan
from wcsg.files.exporting.formats import FORMATS, format_for
from wcsg.files.raw import write_file
from wcsg.model.reduction import Problem
from wcsg.studies.plan import Plan

_REPORT = ".html"


def register(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a saved plan in other formats")
    parser.add_argument("file", metavar="PLAN")
    add_outputs(parser, required=True)
    parser.set_defaults(run=_run)


def add_outputs(parser: argparse.ArgumentParser, required: bool = False) -> None:
    text = f"the ending picks the format: {', '.join([*FORMATS, _REPORT])}; may be repeated"
    parser.add_argument(
        "-o", "--output", metavar="FILE", action="append", default=[], required=required, help=text
    )


def writer_for(path: str, problem: Problem, effort: float | None = None) -> Callable[[Plan], bytes]:
    """Refuses a bad path or format, so call it before a long run."""
    check_writable(path)
    if not path.lower().endswith(_REPORT):
        return format_for(path, problem).write
    from wcsg.figures.report import report_html  # plotly is slow to import

    return lambda plan: report_html(plan, [], document_bytes(problem, plan.result), effort)


def _run(options: argparse.Namespace) -> int:
    plan = Plan.of(*load_plan(options.file))
    for path in options.output:
        write_file(path, writer_for(path, plan.problem)(plan))
    return 0
