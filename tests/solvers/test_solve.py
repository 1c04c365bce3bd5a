import subprocess
import sys

import pytest

import wcsg
from tests.cases import corridor, exactly, figure2, objective, optimum, random_problem
from wcsg.solvers import table
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS
from wcsg.solvers.task import Outcome


@pytest.mark.parametrize("share", [None, 1, 0.6])
def test_exhaustive_is_optimal_and_no_heuristic_beats_it(share):
    for seed in range(120):
        problem = random_problem(seed, 9)
        best = optimum(problem, share)
        found = wcsg.solve(problem, "exhaustive", share=share)
        assert found.status == ("infeasible" if best is None else "optimal"), seed
        assert objective(found) == exactly(best), seed
        for algorithm in PAPER_HEURISTICS:
            value = objective(wcsg.solve(problem, algorithm, share=share))
            if share:
                assert value is None if best is None else value >= best - 1e-9, seed
            elif value is not None:
                assert value <= best * (1 + 1e-12), seed


def test_exhaustive_refuses_a_default_field():
    with pytest.raises(wcsg.InputError, match="too large for the exhaustive search"):
        wcsg.solve(wcsg.generate(1), "exhaustive")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("field", "cause"),
    [
        (corridor([1, 1, 1], 3, required=[1, 0, 1], forbidden=[0, 1, 0]), "'s0' and 's2'"),
        (corridor([1, 1, 1], 1, required=[1, 1, 0]), "alone cost 2"),
    ],
)
def test_impossible_settings_name_their_cause(algorithm, field, cause):
    result = wcsg.solve(field, algorithm)
    assert (result.status, result.sensors) == ("infeasible", ())
    assert cause in result.note


def test_a_heuristic_that_cannot_join_the_required_sites_claims_no_proof():
    field = corridor([1, 1, 1], 2, required=[1, 0, 1])
    assert wcsg.solve(field, "pba").status == "unknown"
    assert wcsg.solve(field, "exhaustive").status == "infeasible"


def test_an_invalid_plan_never_leaves_solve(monkeypatch):
    broken = table.Algorithm("Broken", "", lambda task: Outcome([0, 5]))
    monkeypatch.setitem(ALGORITHMS, "broken", broken)
    with pytest.raises(RuntimeError, match="separate networks"):
        wcsg.solve(figure2(), "broken")


@pytest.mark.parametrize(
    "arguments",
    [{"algorithm": "genetic"}, {"seed": -1}, {"share": 90}, {"time_limit": float("nan")}],
)
def test_bad_arguments_are_input_errors(arguments):
    with pytest.raises(wcsg.InputError):
        wcsg.solve(figure2(), **arguments)


def test_importing_wcsg_leaves_streamlit_alone():
    code = "import sys, wcsg; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
