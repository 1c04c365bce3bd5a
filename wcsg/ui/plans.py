"""The current scenario's plans: kept once found, else on their way as jobs."""

from collections.abc import Hashable
from dataclasses import replace

import streamlit as st

from wcsg.model.result import Progress, Result
from wcsg.solvers.solve import solve
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS
from wcsg.studies.plan import Plan
from wcsg.studies.proofs import judged, without_claims
from wcsg.studies.scenario import Scenario
from wcsg.studies.wording import amount
from wcsg.ui import background, warmup
from wcsg.ui.jobs import Job
from wcsg.ui.state import session

STOPPED = "Stopped early: this is the best plan found until then."
RECEIVED = "The proof or bound here came with the link or file. 'Prove it' checks it afresh."
PROOF_SECONDS = 600

_PATIENCE = 1.5  # seconds for which a page waits for a plan rather than show a progress bar
_FIRST_PATIENCE = 0.6
_LARGE = 5_000  # nodes, from which searching counts as a long job


def current() -> tuple[Plan | None, str | None]:
    """The plan to show, and the algorithm that is still at work, if one is.

    Until the chosen algorithm is done, a quicker one's plan for the same inputs stands in.
    """
    chosen = session().scenario.algorithm
    plan, ready = None, known(chosen)
    stand_ins = ["pba", "search"] if chosen == "exact" and not ready else ["pba"]
    for algorithm in [*stand_ins, chosen]:
        if not (found := obtain(algorithm)):
            return (ready, None) if ready else (plan, algorithm)
        plan = found
    return plan, None


def known(algorithm: str) -> Plan | None:
    """The algorithm's plan if it is there already, with the gap that any proof gives it."""
    state, result = session(), result_of(algorithm)
    if result is None:
        return None
    proof = best_proof()
    if proof and result.note == RECEIVED:
        result = without_claims(result)
    return Plan(state.scenario.problem, state.graph, judged(result, proof))


def best_proof() -> Result | None:
    """Of those made here: what a link or file claims cannot be checked, so it is not passed on."""
    own = [r for r in filter(None, map(result_of, ALGORITHMS)) if r.note != RECEIVED]
    settled = [result for result in own if result.status in ("optimal", "infeasible")]
    return next(iter(settled or [result for result in own if result.algorithm == "exact"]), None)


def obtain(algorithm: str) -> Plan | None:
    """The algorithm's plan, or None while its job runs or after it was stopped empty-handed."""
    if plan := known(algorithm):
        return plan
    fresh = background.find(algorithm) is None
    job = start(algorithm)
    worth_waiting = fresh and _is_quick(algorithm) and not warmup.is_compiling(algorithm)
    arriving = len(session().results) <= 1  # then the page is still blank
    background.wait(job, (_FIRST_PATIENCE if arriving else _PATIENCE) * worth_waiting)
    return known(algorithm)


def start(algorithm: str) -> Job:
    scenario = session().scenario
    warm_start = result_of("search") if algorithm == "exact" else None

    def inputs(now: Scenario) -> Hashable:
        # A proof is of use whichever algorithm is on show.
        return _key(now, algorithm), algorithm == "exact" or now.algorithm

    def work(job: Job) -> Result | None:
        return _solve(job, replace(scenario, algorithm=algorithm), warm_start)

    return background.start(algorithm, inputs, work, long=not _is_quick(algorithm))


def show_progress(algorithm: str) -> None:
    """What became of a plan that `obtain` did not return."""
    job = background.find(algorithm)
    if job and not (job.finished.is_set() and job.value is None):
        background.watch(job, algorithm)
    elif job:
        title = ALGORITHMS[algorithm].title
        background.offer_rerun(algorithm, f"{title} was stopped before it had a plan.")
    else:  # it has finished meanwhile
        st.rerun()


def forget(algorithm: str) -> None:
    background.drop(algorithm)
    session().results.pop(_key(session().scenario, algorithm), None)


def adopt(result: Result) -> None:
    """Make this the plan on show for the current field and budget."""
    session().change(algorithm=result.algorithm, share=result.share, seed=result.seed)
    keep(result)


def receive(result: Result) -> None:
    """Adopt a plan from a link or a file."""
    claims = without_claims(result) != replace(result, note="")
    adopt(replace(result, note=RECEIVED) if claims else result)


def is_large() -> bool:
    return len(session().graph.ids) > _LARGE


def keep(result: Result) -> None:
    """Take a result for the current problem and goal that was found elsewhere."""
    background.drop(result.algorithm)
    session().keep(_key(session().scenario, result.algorithm), result)


def _key(scenario: Scenario, algorithm: str) -> Hashable:
    """Everything that this algorithm's result depends on."""
    dials = (scenario.effort, scenario.seed) if algorithm == "search" else ()
    return scenario.problem.digest, scenario.share, algorithm, *dials


def result_of(algorithm: str) -> Result | None:
    """As the algorithm left it, if it is done."""
    job = background.find(algorithm)
    if job and job.finished.is_set() and job.value:
        keep(job.value)
    return session().results.get(_key(session().scenario, algorithm))


def _is_quick(algorithm: str) -> bool:
    if algorithm == "search":
        return not is_large() and session().scenario.effort <= 1
    return algorithm in (*PAPER_HEURISTICS, "exhaustive")


def _solve(job: Job, scenario: Scenario, warm_start: Result | None) -> Result | None:
    title, proving = ALGORITHMS[scenario.algorithm].title, scenario.algorithm == "exact"

    def report(now: Progress) -> None:
        job.fraction = now.fraction or 0.0
        if now.covered_weight is None or now.cost is None:
            return
        job.status = (
            f"{title}: best so far is a weight of {amount(now.covered_weight)} at a cost of "
            f"{amount(now.cost)}."
        )
        if now.bound is not None:
            job.partial.append(now)
            value = now.covered_weight if scenario.share is None else now.cost
            job.fraction = min(value, now.bound) / (max(value, now.bound) or 1)
            limit = "covers more" if scenario.share is None else "costs less"
            job.status += f" No plan {limit} than {amount(now.bound)}."

    if not warmup.wait_for(scenario.algorithm, job):
        return None
    job.status = f"{title} is at work…"
    result = solve(
        scenario.problem,
        scenario.algorithm,
        PROOF_SECONDS if proving else None,
        scenario.seed,
        share=scenario.share,
        effort=None if proving else scenario.effort,
        warm_start=warm_start,
        progress=report,
        cancel=job.cancel,
    )
    cut_short = job.cancel.is_set() and result.status == "feasible"
    return replace(result, note=STOPPED) if cut_short else result
