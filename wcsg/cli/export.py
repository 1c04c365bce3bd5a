"""`wcsg export`."""

import argparse

from wcsg.cli.shared import Commands
from wcsg.files.documents import load_plan
from wcsg.files.exporting.formats import FORMATS, format_for
from wcsg.files.raw import write_file
from wcsg.studies.plan import Plan


def register(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a saved plan in other formats")
    parser.add_argument("file", metavar="PLAN")
    add_outputs(parser, required=True)
    parser.set_defaults(run=_run)


def add_outputs(parser: argparse.ArgumentParser, required: bool = False) -> None:
    text = f"the ending picks the format: {', '.join(FORMATS)}; may be repeated"
    parser.add_argument(
        "-o", "--output", metavar="FILE", action="append", default=[], required=required, help=text
    )


def write_outputs(plan: Plan, paths: list[str]) -> None:
    for path in paths:
        write_file(path, format_for(path, plan.problem).write(plan))


def _run(options: argparse.Namespace) -> int:
    write_outputs(Plan.of(*load_plan(options.file)), options.output)
    return 0
