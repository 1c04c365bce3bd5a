"""`wcsg export` writes a saved plan in other formats."""

import argparse

from wcsg.api.exporting import write_plan
from wcsg.cli.flags import Commands, add_outputs
from wcsg.files.documents import load_plan
from wcsg.plans.plan import Plan


def register(commands: Commands) -> None:
    parser = commands.add_parser("export", help="write a saved plan in other formats")
    parser.add_argument("file", metavar="PLAN")
    add_outputs(parser, required=True)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    plan = Plan.of(*load_plan(options.file))
    for path in options.output:
        write_plan(plan, path)
    return 0
