"""Sweeps of one parameter over seeded random fields, and the paper's six as presets."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
from scipy.special import stdtrit

from wcsg.fields.generator import RANDOM_SETTINGS, generate
from wcsg.model.arrays import digest_of
from wcsg.model.errors import InputError, show, whole_number
from wcsg.model.instance import Instance
from wcsg.model.limits import MAX_SEED
from wcsg.model.settings import EFFORT, FIELD_SETTINGS, SHARE, Setting, table_of
from wcsg.physics.reduction import reduce
from wcsg.solvers.solve import solve
from wcsg.solvers.table import USUALLY_COMPARED, find_algorithm

Value = float | str
Row = dict[str, Any]  # one algorithm's result on one field, under `COLUMNS`

_SIZE = Setting("size", "Size (cells a side)", "The rows and the columns at once.")
# All that a study may vary or fix, in the order in which it is offered.
PARAMETERS = table_of(
    RANDOM_SETTINGS["critical_cells"],
    *(setting for setting in FIELD_SETTINGS.values() if not setting.group),
    RANDOM_SETTINGS["sites"],
    _SIZE,
    *RANDOM_SETTINGS.values(),
    SHARE,
    EFFORT,
)
COLUMNS = (
    *("study", "settings", "parameter", "value", "seed", "algorithm"),
    *("status", "covered_weight", "total_weight", "cost", "seconds"),
)
KEY = ("study", "settings", "value", "seed", "algorithm")  # what makes a row the same row
MOST_VALUES, MOST_FIELDS = 100, 10_000
_EFFORT = 0.5


@dataclass(frozen=True)
class Study:
    """One sweep of a parameter. `base` overrides the generator's defaults, the paper's."""

    name: str
    title: str
    parameter: str
    values: tuple[Value, ...]
    base: dict[str, Any] = field(default_factory=dict)
    algorithms: tuple[str, ...] = USUALLY_COMPARED

    def __post_init__(self) -> None:
        if unknown := {self.parameter, *self.base} - PARAMETERS.keys():
            raise InputError(
                f"There is no parameter {show(min(unknown))}. Use one of {', '.join(PARAMETERS)}."
            )
        if not 0 < len(set(self.values)) == len(self.values) <= MOST_VALUES:
            raise InputError(f"Give from 1 to {MOST_VALUES} values to try, each once.")
        for algorithm in self.algorithms:
            find_algorithm(algorithm)

    @property
    def measure(self) -> str:
        """The column that the study is about."""
        return "cost" if "share" in (self.parameter, *self.base) else "covered_weight"

    @property
    def varies_an_unused_budget(self) -> bool:
        """Whether the budget varies although the goal is a share, which takes no budget."""
        return self.parameter == "budget" and "share" in self.base

    def at(self, value: Value, seed: int) -> tuple[Instance, dict[str, Any]]:
        """Return the field for one point, and the arguments for solving it."""
        settings: dict[str, Any] = self.base | {self.parameter: value}
        if "size" in settings:
            settings["rows"] = settings["cols"] = settings.pop("size")
        options = {"share": settings.pop("share", None), "effort": settings.pop("effort", _EFFORT)}
        EFFORT.checked(options["effort"])
        SHARE.optional(options["share"])
        return generate(seed, **settings), options


_CELLS = (50, 75, 100, 125, 150)
_TINY = {"size": 3, "critical_cells": 5, "max_weight": 10, "sites": 18}
PRESETS = {
    study.name: study
    for study in (
        Study("fig6", "Figure 6: more critical cells", "critical_cells", _CELLS),
        Study("fig7", "Figure 7: a larger budget", "budget", (25, 50, 75, 100, 125)),
        Study(
            "fig8",
            "Figure 8: a longer sensing range",
            "sensing_range",
            tuple(math.sqrt(2) * step for step in (1, 1.25, 1.5, 1.75, 2)),
        ),
        Study(
            "fig9",
            "Figure 9: a longer transmission range",
            "transmission_range",
            (1, 1.5, 2, 2.5, 3),
        ),
        Study(
            "fig10",
            "Figure 10: sensors needed to cover everything",
            "critical_cells",
            _CELLS,
            {"share": 1},
        ),
        Study(
            "fig11",
            "Figure 11: against the optimum on tiny fields",
            "budget",
            (2, 4, 6, 8, 10, 12),
            _TINY,
            (*USUALLY_COMPARED, "exhaustive"),
        ),
    )
}


def parameter_title(name: str) -> str:
    """Return a title with its unit. On random fields a cost is a number of sensors."""
    return PARAMETERS[name].label("sensors" if PARAMETERS[name].unit == "cost" else "")


def parse_value(text: str) -> Value:
    try:
        value = float(text)
    except ValueError:
        return text.strip()
    return int(value) if value.is_integer() else value


def parse_values(parameter: str, texts: Iterable[str]) -> tuple[Value, ...]:
    """Return a parameter's values as typed. A share may be a fraction or in per cent."""
    if parameter != SHARE.name:
        return tuple(map(parse_value, texts))
    typed = [text.strip() for text in texts]
    # A bare 1 is everything beside fractions, but one per cent beside 50 and 100.
    has_bare_per_cent = any(not isinstance(v, str) and v > 1 for v in map(parse_value, typed))
    return tuple(_parse_share(text, has_bare_per_cent) for text in typed)


def _parse_share(text: str, has_bare_per_cent: bool) -> Value:
    value = parse_value(text.removesuffix("%"))
    if not isinstance(value, str):
        if text.endswith("%") or (has_bare_per_cent and value >= 1):
            value = round(value / 100, 12)
        if SHARE.least <= value <= SHARE.most:
            return parse_value(str(value))
    raise InputError(
        f"A share must be above 0% and at most 100%, not {show(text)}. Write it as 80%, 80 or 0.8."
    )


@dataclass(frozen=True)
class Trial:
    """One field of one point, on which every algorithm of the study runs."""

    study: Study
    value: Value
    seed: int

    @property
    def row_keys(self) -> list[tuple[str, ...]]:
        """The `KEY` of each algorithm's row, as text."""
        study = self.study
        settings = digest_of(study.parameter, sorted(study.base.items()))[:8]
        value = str(parse_value(str(self.value)))
        return [(study.name, settings, value, str(self.seed), name) for name in study.algorithms]

    def without(self, done: set[tuple[str, ...]]) -> "Trial":
        """Return the trial with only the algorithms whose rows are not yet done."""
        left = tuple(key[-1] for key in self.row_keys if key not in done)
        return replace(self, study=replace(self.study, algorithms=left))


def trials_of(studies: Iterable[Study], fields: int, first_seed: int = 1) -> list[Trial]:
    """List the trials, after refusing any bad value now and not an hour into the run."""
    studies = list(studies)
    trials = unchecked_trials(studies, fields, first_seed)
    for study in studies:
        for value in study.values:
            study.at(value, first_seed)
    return trials


def unchecked_trials(studies: Iterable[Study], fields: int, first_seed: int = 1) -> list[Trial]:
    """List the trials field by field, so that all points of a chart fill in at the same pace."""
    fields = whole_number(fields, "The number of fields", 1, MOST_FIELDS)
    first = whole_number(first_seed, "The seed", 0, MAX_SEED - fields)
    points = [(study, value) for study in studies for value in study.values]
    return [Trial(*point, seed) for seed in range(first, first + fields) for point in points]


def unfinished(trials: Iterable[Trial], done: set[tuple[str, ...]]) -> list[Trial]:
    """Return what is left of the trials, given the keys of the rows that are done."""
    return [rest for trial in trials if (rest := trial.without(done)).study.algorithms]


def run_trial(trial: Trial, **options: Any) -> list[Row]:
    """Return a row for each algorithm. `options` go to `solve`.

    Apart from `seconds`, the rows are the same on any machine.
    """
    instance, arguments = trial.study.at(trial.value, trial.seed)
    graph, rows = reduce(instance), []
    arguments |= {"threads": 1} | options
    for key in trial.row_keys:
        result = solve(graph, key[-1], **arguments)
        measured = result.status, result.covered_weight, instance.total_weight, result.cost
        cells = (*key[:2], trial.study.parameter, *key[2:], *measured, round(result.seconds, 5))
        rows.append(dict(zip(COLUMNS, cells, strict=True)))
    return rows


def summarise(study: Study, rows: Sequence[Row]) -> pd.DataFrame:
    """Return each value and algorithm's mean, and half the width of its 95% confidence interval."""
    frame = pd.DataFrame(rows, columns=COLUMNS).astype({study.measure: float})
    order = {str(parse_value(str(value))): i for i, value in enumerate(study.values)}
    frame = frame[frame.value.isin(order)]
    groups = frame.groupby(["value", "algorithm"], sort=False)[study.measure]
    summary = groups.agg(["mean", "sem", "size"]).reset_index().rename(columns={"size": "fields"})
    summary["margin"] = summary.pop("sem") * stdtrit(summary.fields - 1, 0.975)
    summary = summary.sort_values("value", key=lambda values: values.map(order), kind="stable")
    return summary.assign(value=summary.value.map(parse_value))


def summary_table(study: Study, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the summary as text: a row for each value and a column for each algorithm."""
    margins = ["" if pd.isna(margin) else f" ± {margin:,.1f}" for margin in summary.margin]
    cells = [f"{mean:,.1f}{margin}" for mean, margin in zip(summary["mean"], margins, strict=True)]
    table = summary.assign(text=cells).pivot(index="value", columns="algorithm", values="text")
    table = table.reindex(index=summary.value.unique(), columns=study.algorithms)
    table = table.astype(object).fillna("")
    table.insert(0, study.parameter, [_value_text(study, value) for value in table.index])
    return table.rename_axis(index=None, columns=None)


def _value_text(study: Study, value: Value) -> str:
    if isinstance(value, str):
        return value
    return f"{100 * value:.4g}%" if study.parameter == SHARE.name else f"{value:.4g}"
