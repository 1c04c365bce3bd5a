"""A run finds all its kernels compiled, for the very types that it has, and waits for no others."""

import gc
from dataclasses import replace

import numba
import pytest

import wcsg
from wcsg.compiling.kernels import Kernel, calls_of
from wcsg.fields.examples import example
from wcsg.physics.devices import ground_kernels
from wcsg.physics.memo import forget_reductions
from wcsg.solvers.kernel_needs import KERNEL_SETS, kernels_for, kernels_named

PAPER, ORCHARDS = example("paper"), example("orchards")
FIELD = wcsg.generate(3, rows=8, cols=8, sites=150, critical_cells=30, budget=12)
WITH_DEVICES = replace(PAPER, devices=(wcsg.Device("a", 1), wcsg.Device("b", 2, uplink=True)))
RUNS = {
    **{name: (PAPER, name, None) for name in ("ga", "gba", "pba", "exhaustive")},
    "search": (FIELD, "search", None),
    "large": (wcsg.generate(1, rows=60, cols=60, sites=7200, budget=600), "search", None),
    "exact": (FIELD, "exact", 0.8),
    "hops": (replace(FIELD, max_hops=3), "search", 0.5),
    "two routes": (replace(FIELD, two_routes=True, transmission_range=1.6), "search", None),
    "ruled proof": (replace(PAPER, max_hops=1), "exact", None),
    "ruled exhaustive": (replace(PAPER, coverage=2), "exhaustive", None),
    "devices": (ORCHARDS, "search", None),
    "a star": (replace(ORCHARDS, max_hops=1), "search", None),
    "a share with devices": (ORCHARDS, "search", 0.5),
    "a small share with devices": (WITH_DEVICES, "exhaustive", 1.0),
    "terrain": (example("valley"), "pba", None),
    "buildings": (example("town"), "pba", None),
}


def typed(kernel, arguments):
    return kernel, tuple(map(numba.typeof, arguments))


def declared(rehearsals):
    return {typed(*call) for rehearsal in rehearsals for call in calls_of(rehearsal)}


@pytest.mark.parametrize(("problem", "algorithm", "share"), RUNS.values(), ids=RUNS)
def test_every_call_of_a_run_was_rehearsed(monkeypatch, problem, algorithm, share):
    expected = declared(ground_kernels(problem) + kernels_for(problem, algorithm, share))
    made, usual = set(), Kernel.__call__

    def noting(kernel, *arguments):
        made.add(typed(kernel, arguments))
        return usual(kernel, *arguments)

    monkeypatch.setattr(Kernel, "__call__", noting)
    forget_reductions()
    assert wcsg.solve(problem, algorithm, share=share, effort=0.1).has_plan
    assert made and not made - expected


def modules_for(problem, algorithm="search"):
    rehearsals = ground_kernels(problem) + kernels_for(problem, algorithm)
    return {kernel.source.function.__module__ for kernel, _ in declared(rehearsals)}


def test_a_rule_compiles_only_what_it_uses():
    plain, hops = modules_for(FIELD), modules_for(replace(FIELD, max_hops=3))
    assert not any(".rules." in name or ".exact." in name or ".ground." in name for name in plain)
    assert not any(".exact." in name or "exhaustive" in name for name in hops)
    assert modules_for(replace(FIELD, two_routes=True)) - hops == {
        "wcsg.solvers.rules.search.rings"
    }
    blind = replace(example("valley"), line_of_sight=False)
    assert modules_for(example("valley")) - modules_for(blind) == {"wcsg.physics.ground.sight"}


def test_compiling_everything_reaches_every_kernel():
    ours = {k for k in gc.get_objects() if type(k) is Kernel and repr(k).startswith("wcsg.")}
    assert len(ours) > 20
    assert {kernel for kernel, _ in declared(kernels_named(*KERNEL_SETS))} == ours
