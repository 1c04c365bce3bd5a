"""What solving returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Step:
    """One decision of a paper heuristic, with the plan's totals after it."""

    kind: Literal["required", "start", "path", "too_costly"]
    target: Hashable | None
    path: tuple[Hashable, ...]  # the non-terminals on the way to the target
    added_cost: float
    cost: float
    covered_weight: float
    ratios: tuple[tuple[Hashable, float], ...] = ()  # PBA's best targets by equation (1)


@dataclass(frozen=True)
class Progress:
    """A running solver's best plan and bound so far."""

    seconds: float
    fraction: float | None  # of the effort or time limit; None when the end is not known
    covered_weight: float | None
    cost: float | None
    bound: float | None = None  # on the weight, or on the cost when a share was asked for


@dataclass(frozen=True)
class Result:
    """A verified plan, or the reason that there is none."""

    algorithm: str
    status: Status
    sensors: tuple[Hashable, ...] = ()
    covered: tuple[Hashable, ...] = ()  # cells as (row, col); for a graph, terminals
    covered_weight: float = 0.0
    cost: float = 0.0
    upper_bound: float | None = None  # no plan within the budget covers more
    lower_bound: float | None = None  # no plan that covers the share costs less
    share: float | None = None
    seed: int = 0
    seconds: float = 0.0
    note: str = ""
    steps: tuple[Step, ...] = field(default=(), repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def gap(self) -> float | None:
        """The fraction by which this plan may fall short of the best, if a bound is known."""
        if not self.has_plan:
            return None
        if self.upper_bound is not None:
            return 1 - self.covered_weight / self.upper_bound if self.upper_bound else 0.0
        if self.lower_bound is not None:
            return 1 - self.lower_bound / self.cost if self.cost else 0.0
        return None
