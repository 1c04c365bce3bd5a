"""How long after a time limit or a cancel `solve` returns, on fields at the limits of size."""

import threading
import time

import wcsg
from wcsg.compiling.preparing import prepare
from wcsg.physics.memo import forget_reductions
from wcsg.solvers.kernel_needs import KERNEL_SETS, kernels_named

MOST = 100_000
SIZE = {"rows": 317, "cols": 317, "sites": MOST, "critical_cells": MOST}
FIELDS = {
    "20,000 sensors": {"budget": 20_000, "transmission_range": 1.8},
    "10 million links": {"budget": 2_000, "transmission_range": 7.8},
    "10 million coverage pairs": {"budget": 2_000, "sensing_range": 6.1, "transmission_range": 2},
}
FIELDS |= {
    f"20,000 sensors, {rule} {value}": FIELDS["20,000 sensors"] | {rule: value}
    for rule, value in {"max_hops": 30, "coverage": 2, "two_routes": True}.items()
}
STOPS = (0.5, 2.0, 3.5, 5.0, 9.0)  # seconds
RUNS = (  # an algorithm, its share, and whether a cancel stops it in place of a time limit
    ("search", None, False),
    ("search", 0.9, True),
    ("exact", None, True),
)


def overshoot(
    field: wcsg.Instance, algorithm: str, share: float | None, by_cancel: bool, seconds: float
) -> str:
    forget_reductions()
    cancel = threading.Event()
    timer = threading.Timer(seconds, cancel.set)
    began = time.perf_counter()
    if by_cancel:
        timer.start()
    limit = None if by_cancel else seconds
    result = wcsg.solve(field, algorithm, limit, share=share, cancel=cancel)
    late = time.perf_counter() - began - seconds
    timer.cancel()
    value = result.cost if share else result.covered_weight
    return f"{max(late, 0):.2f} s ({f'{value:,.0f}' if result.has_plan else 'no plan'})"


def main() -> None:
    prepare(kernels_named(*KERNEL_SETS))
    print("| field | run |", " | ".join(f"at {seconds} s" for seconds in STOPS), "|")
    print("|---" * (2 + len(STOPS)) + "|")
    for name, settings in FIELDS.items():
        field = wcsg.generate(1, **SIZE, **settings)
        for algorithm, share, by_cancel in RUNS:
            late = [overshoot(field, algorithm, share, by_cancel, seconds) for seconds in STOPS]
            run = algorithm + (f", {share:.0%}" if share else "") + (", cancel" * by_cancel)
            print(f"| {name} | {run} | {' | '.join(late)} |", flush=True)


if __name__ == "__main__":
    main()
