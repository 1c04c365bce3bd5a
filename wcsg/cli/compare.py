"""`wcsg compare`."""

import argparse
import json

from wcsg.cli.shared import Commands, add_solver_options, algorithm_list, say, solve_with_bar
from wcsg.files.documents import read_document
from wcsg.files.plan_json import result_record
from wcsg.files.raw import File
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS
from wcsg.studies.comparison import comparison_table, gap_basis, judged_together, readable


def register(commands: Commands) -> None:
    parser = commands.add_parser("compare", help="run several algorithms on one problem")
    add_solver_options(parser)
    parser.add_argument(
        "--algorithms",
        type=algorithm_list,
        default=("search", *PAPER_HEURISTICS),
        metavar="A,B",
        help=f"of {', '.join(ALGORITHMS)}; default: search and the paper's three",
    )
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    problem, _ = read_document(File.at(options.file), options.budget)
    results = judged_together(
        [solve_with_bar(problem, name, options) for name in options.algorithms]
    )
    if options.json:
        print(json.dumps(list(map(result_record, results))))
    else:
        say(readable(comparison_table(problem, results)).to_string(index=False))
        say(f"The gap is measured from {gap_basis(results)}.")
    for note in dict.fromkeys(result.note for result in results if result.note):
        say(note, error=True)
    return 0 if any(result.has_plan for result in results) else 1
