"""Everything that a user has chosen: where the field comes from, the sensors, how to solve."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from wcsg.model.instance import Instance
from wcsg.model.reduction import Problem
from wcsg.solvers.table import DEFAULT_ALGORITHM
from wcsg.studies.examples import example
from wcsg.studies.generator import Recipe

Source = Recipe | str | Problem  # a random field, an example's name, or the user's own


@dataclass(frozen=True)
class Scenario:
    source: Source
    budget: float
    sensing_range: float  # both ranges are 0 for a graph problem
    transmission_range: float
    algorithm: str = DEFAULT_ALGORITHM
    share: float | None = None
    effort: float = 1.0
    seed: int = 0

    @classmethod
    def of(cls, source: Source, **choices: Any) -> "Scenario":
        """A scenario with the source's own budget and ranges."""
        base = _build(source)
        if isinstance(base, Instance):
            return cls(source, base.budget, base.sensing_range, base.transmission_range, **choices)
        return cls(source, base.budget, 0.0, 0.0, **choices)

    @property
    def solver_choices(self) -> dict[str, Any]:
        """As arguments of `solve`."""
        return {key: getattr(self, key) for key in ("algorithm", "share", "effort", "seed")}

    @cached_property
    def base(self) -> Problem:
        """The source's problem, before the sensors' settings apply."""
        return _build(self.source)

    @cached_property
    def problem(self) -> Problem:
        if not isinstance(self.base, Instance):
            return replace(self.base, budget=self.budget)
        return replace(
            self.base,
            budget=self.budget,
            sensing_range=self.sensing_range,
            transmission_range=self.transmission_range,
        )


def _build(source: Source) -> Problem:
    if isinstance(source, Recipe):
        return source.build()
    return example(source) if isinstance(source, str) else source
