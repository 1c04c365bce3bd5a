"""The algorithms by name. A new entry here appears in the app and on the command line."""

from collections.abc import Callable
from dataclasses import dataclass

from wcsg.model.errors import InputError, show
from wcsg.solvers.exact.exact import exact
from wcsg.solvers.exhaustive import exhaustive
from wcsg.solvers.paper.heuristics import greedy, group_based, profit_based
from wcsg.solvers.search.large import compile_large
from wcsg.solvers.search.search import search
from wcsg.solvers.task import Outcome, Task


@dataclass(frozen=True)
class Algorithm:
    title: str
    summary: str
    run: Callable[[Task], Outcome]
    compile_rest: Callable[[], None] = lambda: None  # the kernels that a toy field does not reach


ALGORITHMS = {
    "search": Algorithm(
        "Search",
        "Ours: rebuilds parts of many plans and keeps the best. Usually optimal, without proof.",
        search,
        compile_large,
    ),
    "exact": Algorithm(
        "Exact",
        "Ours: starts from the search, then proves that no plan does better, or says how close.",
        exact,
        compile_large,
    ),
    "pba": Algorithm(
        "Profit-based (PBA)",
        "The paper's best: always reaches for the cell with the best return on new sensors.",
        profit_based,
    ),
    "gba": Algorithm(
        "Group-based (GBA)",
        "From the paper: joins the heaviest remaining cell to the nearest sensor.",
        group_based,
    ),
    "ga": Algorithm(
        "Greedy (GA)",
        "From the paper: runs from each cell straight on to the next heaviest.",
        greedy,
    ),
    "exhaustive": Algorithm(
        "Exhaustive",
        "The paper's baseline: tries every connected set of sites. Tiny fields only.",
        exhaustive,
    ),
}
DEFAULT_ALGORITHM = "search"
PAPER_HEURISTICS = ("pba", "gba", "ga")


def find_algorithm(name: object) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {show(name)}. Use one of {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
