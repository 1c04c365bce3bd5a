"""`wcsg experiment` runs the paper's studies or a sweep, and writes their rows as CSV."""

import argparse
from dataclasses import replace

from wcsg.cli.flags import Commands, algorithm_list
from wcsg.cli.terminal import progress_bar, say
from wcsg.compiling.cores import usable_cores
from wcsg.compiling.preparing import prepare
from wcsg.fields.generator import PATTERNS
from wcsg.files.results_csv import key_of, open_results
from wcsg.model.errors import InputError, show, whole_number
from wcsg.solvers.kernel_needs import kernels_named
from wcsg.studies.experiments import (
    PARAMETERS,
    PRESETS,
    Row,
    Study,
    parse_values,
    summarise,
    summary_table,
    trials_of,
    unfinished,
)
from wcsg.studies.running import cluster, local_cores, run_all


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "experiment",
        help="repeat the paper's studies, or sweep a parameter",
        description="Rows are written as they finish. The same command goes on where it stopped.",
        epilog=f"Parameters: {', '.join(PARAMETERS)}. Patterns: {', '.join(PATTERNS)}.",
    )
    add = parser.add_argument
    add("studies", nargs="*", metavar="STUDY", help=f"of {', '.join(PRESETS)}, or all")
    add("--sweep", metavar="PARAMETER=A,B,C", help="a study of your own")
    add("--set", action="append", default=[], metavar="PARAMETER=A", help="may be repeated")
    add("--algorithms", type=algorithm_list, metavar="A,B", help="default: the study's")
    add("--fields", type=int, default=100, metavar="N", help="for each point; default 100")
    add("--seed", type=int, default=1, metavar="N", help="of the first field; default 1")
    add("--workers", type=int, metavar="N", help="local processes; default: one a core")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on instead")
    add("-o", "--output", required=True, metavar="FILE", help="CSV")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> int:
    studies = _studies(options)
    trials = trials_of(studies, options.fields, options.seed)
    workers = whole_number(
        usable_cores() if options.workers is None else options.workers, "--workers", 1, 1024
    )
    with open_results(options.output) as results:
        remaining = unfinished(trials, results.done)
        if remaining:
            if options.scheduler:
                runner = cluster(options.scheduler)
            else:
                algorithms = {name for study in studies for name in study.algorithms}
                prepare(kernels_named(*algorithms))  # once here, not in every worker
                runner = local_cores(workers)
            bar = progress_bar("fields", total=len(trials), initial=len(trials) - len(remaining))
            with runner as (executor, width), bar:
                for rows in run_all(remaining, executor, width):
                    results.append(rows)
                    bar.update()
        for study in studies:
            keys = {key for trial in trials if trial.study is study for key in trial.row_keys}
            _print_summary(study, [row for row in results.rows if key_of(row) in keys])
    return 0


def _studies(options: argparse.Namespace) -> list[Study]:
    """Return the studies that the options name, with any `--set` and `--algorithms` applied."""
    names = list(PRESETS) if "all" in options.studies else list(dict.fromkeys(options.studies))
    if unknown := set(names) - PRESETS.keys():
        raise InputError(
            f"There is no study {show(min(unknown))}. Use {', '.join(PRESETS)} or all."
        )
    studies = [PRESETS[name] for name in names]
    if options.sweep:
        parameter, values = _split_assignment(options.sweep)
        studies.append(
            Study("sweep", "Sweep", parameter, parse_values(parameter, values.split(",")))
        )
    if not studies:
        raise InputError(f"Name a study ({', '.join(PRESETS)} or all), or give --sweep.")
    base = {
        name: parse_values(name, [value])[0] for name, value in map(_split_assignment, options.set)
    }
    return [
        replace(study, base=study.base | base, algorithms=options.algorithms or study.algorithms)
        for study in studies
    ]


def _split_assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{show(text)} must be a parameter, '=' and its value, as in budget=50.")
    return name.strip().replace("-", "_"), value


def _print_summary(study: Study, rows: list[Row]) -> None:
    measure = study.measure.replace("_", " ")
    say(f"\n{study.title}. Mean {measure} with its 95% confidence interval.")
    say(summary_table(study, summarise(study, rows)).to_string(index=False))
    if study.varies_an_unused_budget:
        say("The budget has no effect here, since the goal is a share. Leave out --set share.")
