"""The quick pipeline is used, and whatever goes wrong with it costs only time."""

import sys
from typing import Any, NamedTuple

import numpy as np
import pytest

from wcsg.compiling import kernels, pipelines
from wcsg.compiling.decorators import helper, inline, kernel, record, view
from wcsg.compiling.numba_internals import dispatchers, whole_kernel

pytestmark = pytest.mark.usefixtures("tiny")  # for its empty cache


class Rows(NamedTuple):
    start: Any
    entry: Any


class Table(NamedTuple):
    rows: Rows
    grid: Any
    totals: Any
    factor: float


@view
def entries_of(rows, row):
    return rows.entry[rows.start[row] : rows.start[row + 1]]


@inline
def scaled(table, value):
    return table.factor * value


@helper
def add_row(table, row):
    for entry in entries_of(table.rows, row):
        table.totals.so_far += scaled(table, entry) + table.grid[row, 1]


def add_up(table, rows):
    for row in range(rows):
        add_row(table, row)
    return table.totals.so_far


def table(entries=(1, 2, 4)):
    rows = Rows(np.array([0, 2, 3], np.uint32), np.array(entries))
    return Table(rows, np.array([[0, 100], [0, 1000]]), record(np.dtype([("so_far", float)])), 0.5)


@pytest.fixture(autouse=True)
def fresh_pipelines(monkeypatch):
    fresh = (pipelines.QuickPipeline(), pipelines.StockPipeline(), pipelines.Pipeline())
    monkeypatch.setattr(kernels, "PIPELINES", fresh)


def pipeline_that_works():
    """Check the answer, and return the name of the pipeline that gave it."""
    compiled, given = kernel(add_up), table()
    assert compiled(given, 2) == given.totals.so_far == 1203.5
    return compiled._working.pipeline.name


def fail(*_):
    raise AttributeError("as in a later release of numba")


def test_this_release_of_numba_takes_every_shortcut():
    options = dict.fromkeys(["_nrt", "forceinline", "no_cpython_wrapper", "no_cfunc_wrapper"])
    assert dispatchers.supported(options | {"no_such_option": True}) == options
    assert pipeline_that_works() == "quick"


@pytest.mark.parametrize("module", ["whole_kernel", "bundles"])
def test_a_private_part_that_is_gone(monkeypatch, module):
    monkeypatch.setitem(sys.modules, f"wcsg.compiling.numba_internals.{module}", None)
    assert pipeline_that_works() == "stock"


def test_a_trial_that_does_not_compile(monkeypatch):
    monkeypatch.setattr(whole_kernel._KernelLibrary, "finalize", fail)
    assert pipeline_that_works() == "stock"


def test_a_trial_with_a_wrong_answer(monkeypatch):
    wrong = helper(lambda inner, first: 59.0)
    monkeypatch.setattr(pipelines, "_trial_helper", wrong)
    assert pipeline_that_works() == "stock"


def test_a_kernel_that_fails_after_a_good_trial_and_is_not_tried_again(monkeypatch):
    assert kernels.PIPELINES[0].works()
    with monkeypatch.context() as patch:
        patch.setattr(whole_kernel._KernelLibrary, "finalize", fail)
        assert pipeline_that_works() == "stock"
    assert pipeline_that_works() == "stock"  # from the cache


def test_a_failure_for_the_second_kind_of_argument(monkeypatch):
    compiled = kernel(add_up)
    assert compiled(table(), 1) == 201.5
    monkeypatch.setattr(whole_kernel._KernelLibrary, "finalize", fail)
    assert compiled(table((1.5, 2.5, 4.0)), 1) == 202


def test_undocumented_options_that_are_gone(monkeypatch):
    monkeypatch.setattr(dispatchers, "_known_options", frozenset)
    assert pipeline_that_works() == "stock"


def test_undocumented_options_that_no_longer_work(monkeypatch):
    monkeypatch.setattr(pipelines, "supported", lambda _: {"no_such_option": True})
    assert pipeline_that_works() == "documented"


def test_a_fault_in_the_kernel_itself_is_raised():
    with pytest.raises(Exception, match="no_such_field"):
        kernel(lambda given: given.no_such_field)(table())


def test_without_numbas_events_nothing_is_announced(monkeypatch):
    told = []
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "numba.core", None)
        with dispatchers.on_compiling(lambda: told.append(1)):
            patch.undo()
            assert pipeline_that_works() == "quick"
    assert not told
