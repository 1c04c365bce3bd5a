"""Compiling in other processes, and what is told to those who wait."""

import queue
import subprocess
import sys
import threading
from types import SimpleNamespace

import numba
import pytest

from tests.cases import ROOT
from tests.compiling.conftest import COMPILED, LOADED
from wcsg.compiling import preparing, workers
from wcsg.compiling.kernels import Call
from wcsg.compiling.numba_internals.dispatchers import on_compiling
from wcsg.compiling.pipelines import QUICK
from wcsg.compiling.preparing import prepare, while_compiling


@pytest.fixture
def shared(tiny, monkeypatch):
    """The tiny project counts as large, and workers share its cache."""
    monkeypatch.setattr(preparing, "_WORTH_A_WORKER", 0)
    monkeypatch.setattr(preparing, "WORKERS", workers.Workers())
    monkeypatch.setattr(QUICK, "has_crashed", False)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tiny.cache))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    numba.config.reload_config()
    yield tiny
    preparing.WORKERS.close()


def prepared(project):
    """Return the answer after preparing, whether this process compiled, and what it was told."""
    run, starts, told = project.start(), [], []
    with on_compiling(lambda: starts.append(1)), while_compiling(told.append):
        prepare([run])
        return (run(), bool(starts)), told


def test_other_processes_compile_while_the_bar_rises(shared):
    outcome, told = prepared(shared)
    assert outcome == LOADED
    assert told == sorted(told) and told[0] < 0.2 and told[-1] == 1 and len(set(told)) > 3
    assert prepared(shared) == (LOADED, [])


@pytest.mark.parametrize("program", ["/no/such/python", "qgis"])
def test_without_workers_this_process_compiles(shared, monkeypatch, program):
    monkeypatch.setattr(sys, "executable", program)
    outcome, told = prepared(shared)
    assert (outcome, told[-1]) == (COMPILED, 1)


def test_a_crash_of_the_quick_pipeline_brings_down_only_a_worker(shared):
    crash = """
import os, sys
from wcsg.compiling.numba_internals.whole_kernel import WholeKernelCompiler
if sys.argv == ["-c"] and sys.flags.safe_path:
    WholeKernelCompiler.compile_extra = lambda *_: os._exit(139)
"""
    shared.edit("constants", "FACTOR", f"{crash}FACTOR")
    assert prepared(shared)[0] == LOADED
    assert sys.modules["tiny.kernels"].first._working.pipeline.name == "stock"


def test_an_observer_can_give_up_waiting(shared):
    def give_up(_):
        raise TimeoutError

    with while_compiling(give_up), pytest.raises(TimeoutError):
        prepare([shared.start()])
    assert prepared(shared)[0] == LOADED


class Stub:
    def __init__(self, name, size):
        self.name, self.source = name, SimpleNamespace(size=size)


def test_what_is_awaited_goes_first_and_side_by_side(monkeypatch):
    calls = {name: Call(Stub(name, size), ()) for size, name in enumerate("edcba")}
    started, may_end = queue.SimpleQueue(), {name: threading.Event() for name in calls}

    def compile_(_, call, process):
        started.put(call.kernel.name)
        may_end[call.kernel.name].wait(60)

    monkeypatch.setattr(workers, "usable_cores", lambda: 2)
    monkeypatch.setattr(workers.Workers, "_compile", compile_)
    pool = workers.Workers()
    pool.add([calls["b"], calls["a"]])
    assert started.get(timeout=60) == "a"  # the larger one, and it leaves a core free
    with pool.awaiting([calls[name] for name in "edc"]):
        assert {started.get(timeout=60), started.get(timeout=60)} == {"c", "d"}
        may_end["c"].set()
        assert started.get(timeout=60) == "e"
    for event in may_end.values():
        event.set()
    assert started.get(timeout=60) == "b"


def test_a_worker_imports_only_what_its_kernel_needs():
    script = """
import sys, wcsg.compiling.workers, wcsg.solvers.search.annealing
print([name for name in ("pandas", "plotly", "pyproj") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_the_readme_states_the_same_wait():
    assert preparing.USUAL_WAIT in " ".join((ROOT / "README.md").read_text().split())
    assert preparing.USUAL_WAIT in preparing.statement_of_wait()
