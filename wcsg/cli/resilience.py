"""`wcsg failures` and `wcsg alternatives`: questions of a saved plan, or of a fresh one."""

import argparse
import json
from pathlib import Path

from wcsg.api.exporting import writer_for
from wcsg.cli.flags import (
    Commands,
    add_outputs,
    add_solver_options,
    add_table_output,
    check_table_output,
    read_problem,
    write_table,
)
from wcsg.cli.terminal import interruptible, say, solve_with_bar
from wcsg.files.plan_json import result_record
from wcsg.files.writing import write_file
from wcsg.model.problem import Problem
from wcsg.model.result import Result
from wcsg.model.words import amount
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan
from wcsg.plans.tables import failure_table, worded
from wcsg.plans.wording import headline
from wcsg.solvers.table import DEFAULT_ALGORITHM
from wcsg.studies.alternatives import NONE_FOUND, alternatives, alternatives_table, shared_sensors

_OF_A_PLAN = "Takes a saved plan as it is. Any other file, or a changed problem, is solved first."


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "failures", help="show what the loss of each sensor costs", description=_OF_A_PLAN
    )
    add_solver_options(parser)
    add_table_output(parser)
    parser.set_defaults(run=_failures)
    parser = commands.add_parser(
        "alternatives", help="find other plans that are nearly as good", description=_OF_A_PLAN
    )
    add_solver_options(parser)
    add_outputs(parser, remark="; other.json is written as 1-other.json, 2-other.json and so on")
    parser.set_defaults(run=_alternatives)


def _plan(problem: Problem, saved: Result | None, options: argparse.Namespace) -> Plan:
    if saved is None or options.share not in (None, saved.share):
        saved = solve_with_bar(problem, DEFAULT_ALGORITHM, options)
    if not saved.has_plan:
        say(saved.note or headline(problem, saved), error=True)
    return Plan.of(problem, saved)


def _failures(options: argparse.Namespace) -> int:
    check_table_output(options)
    plan = _plan(*read_problem(options), options)
    if not plan.result.has_plan:
        return 1
    table = failure_table(plan, failures_of(plan))
    write_table(table, options)
    if options.json:
        print(json.dumps(table.to_dict("records")))
        return 0
    say(headline(plan.problem, plan.result))
    if len(table):
        cuts = table.cuts_others_off.map({True: "yes", False: "no"})
        text = table.assign(weight_lost=table.weight_lost.map(amount), cuts_others_off=cuts)
        say(text.to_string(index=False))
    return 0


def _alternatives(options: argparse.Namespace) -> int:
    problem, saved = read_problem(options)
    writers = {Path(path): writer_for(path, problem) for path in options.output}
    plan = _plan(problem, saved, options)
    if not plan.result.has_plan:
        return 1
    with interruptible() as cancel:
        found = list(alternatives(plan, cancel))
    for number, result in enumerate(found, 1):
        for path, write in writers.items():
            write_file(path.with_name(f"{number}-{path.name}"), write(Plan.of(problem, result)))
    if options.json:
        print(json.dumps([result_record(r) | {"shared": shared_sensors(plan, r)} for r in found]))
        return 0
    say(headline(problem, plan.result))
    say(worded(alternatives_table(plan, found)).to_string(index=False) if found else NONE_FOUND)
    return 0
