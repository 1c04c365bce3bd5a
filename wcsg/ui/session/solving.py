"""The current scenario's plans, which jobs find and the session remembers."""

from collections.abc import Hashable
from dataclasses import replace

from wcsg.compiling.preparing import awaits_compiling
from wcsg.model.result import Progress, Result
from wcsg.model.words import amount
from wcsg.plans.plan import Plan
from wcsg.plans.proofs import best_proof, has_claims, judged, without_claims
from wcsg.solvers.kernel_needs import kernels_for
from wcsg.solvers.solve import solve
from wcsg.solvers.table import ALGORITHMS, BASELINE, PAPER_HEURISTICS, PROVER
from wcsg.studies.comparison import best_of
from wcsg.studies.scenario import Scenario
from wcsg.ui.session import jobs
from wcsg.ui.session.queues import Job
from wcsg.ui.session.state import session

PROOF_SECONDS = 600

_STOPPED_NOTE = "Stopped early: this is the best plan found until then."
_RECEIVED_NOTE = "The proof or bound here came with the link or file. 'Prove it' checks it afresh."

_WAIT_SECONDS = 1.5  # for which a page waits for a plan rather than show a progress bar
_FIRST_WAIT_SECONDS = 0.6
_LARGE_GRAPH = 5_000  # nodes, from which searching counts as a long job


def current_plan() -> tuple[Plan | None, str | None]:
    """Return the plan to show, and the algorithm that is still at work, if any.

    Until the chosen algorithm is done, a quicker one's plan for the same inputs stands in.
    """
    chosen = session().scenario.algorithm
    finished = finished_plan(chosen)
    stand_ins = [BASELINE] if _suits_the_paper() else []
    if not finished and (head_start := ALGORITHMS[chosen].starts_from):
        stand_ins.append(head_start)
    latest = None
    for algorithm in [*stand_ins, chosen]:
        plan = request_plan(algorithm)
        if plan is None:
            return (finished, None) if finished else (latest, algorithm)
        latest = plan
    return latest, None


def finished_plan(algorithm: str) -> Plan | None:
    """Return the algorithm's plan if it is there already, with the gap that any proof gives it."""
    state, result = session(), result_of(algorithm)
    if result is None:
        return None
    proof = own_proof()
    if proof and result.origin == "received":
        result = without_claims(result)
    return Plan(state.scenario.problem, state.graph, judged(result, proof))


def best_of_paper() -> tuple[Result | None, str | None]:
    """Return the best plan of the paper's heuristics, or else the name of one still at work."""
    if not _suits_the_paper():
        return None, None
    found = []
    for algorithm in PAPER_HEURISTICS:
        if not (plan := request_plan(algorithm)):
            return None, algorithm
        found.append(plan.result)
    return best_of(found), None


def own_proof() -> Result | None:
    """Return the best proof made in this session.

    What a link or file claims cannot be checked, so it is not passed on to other plans.
    """
    results = (result_of(algorithm) for algorithm in ALGORITHMS)
    return best_proof([result for result in results if result and result.origin != "received"])


def request_plan(algorithm: str) -> Plan | None:
    """Return the algorithm's plan, and start a job for it if need be.

    The answer is None while that job runs, and after it was stopped without a plan.
    """
    if plan := finished_plan(algorithm):
        return plan
    is_new = jobs.find(algorithm) is None
    job = start(algorithm)
    seconds = 0.0
    if is_new and _is_quick(algorithm) and not _awaits_compiler(algorithm):
        page_is_blank = len(session().results) <= 1
        seconds = _FIRST_WAIT_SECONDS if page_is_blank else _WAIT_SECONDS
    jobs.wait(job, seconds)
    return finished_plan(algorithm)


def start(algorithm: str) -> Job:
    """Return the job that runs this algorithm on the current scenario, started if need be."""
    scenario = session().scenario
    head_start = ALGORITHMS[algorithm].starts_from
    warm_start = result_of(head_start) if head_start else None

    def inputs(now: Scenario) -> Hashable:
        # A proof is of use whichever algorithm is on show.
        return _result_key(now, algorithm), None if algorithm == PROVER else now.algorithm

    def work(job: Job) -> Result | None:
        return _solve(job, scenario.changed(algorithm=algorithm), warm_start)

    return jobs.start(algorithm, inputs, work, long=not _is_quick(algorithm))


def forget(algorithm: str) -> None:
    """Drop the algorithm's job and result, so that it runs again."""
    jobs.drop(algorithm)
    session().results.pop(_result_key(session().scenario, algorithm), None)


def adopt(result: Result) -> None:
    """Put a plan from another page or algorithm on show for the current field and budget."""
    if result.origin == "solved":
        result = replace(result, origin="adopted")
    _make_current(result)


def receive(result: Result) -> None:
    """Put a plan from a link or a file on show."""
    if has_claims(result):
        result = replace(result, origin="received", note=_RECEIVED_NOTE)
    _make_current(result)


def _make_current(result: Result) -> None:
    session().change(algorithm=result.algorithm, share=result.share, seed=result.seed)
    remember(result)


def has_constraints() -> bool:
    """Return whether there are rules, or devices to choose from."""
    return bool(session().graph.constraints)


def is_large() -> bool:
    return len(session().graph.ids) > _LARGE_GRAPH


def remember(result: Result) -> None:
    """Take this as its algorithm's result for the current problem and goal."""
    jobs.drop(result.algorithm)
    session().remember(_result_key(session().scenario, result.algorithm), result)


def _result_key(scenario: Scenario, algorithm: str) -> Hashable:
    """Return everything that this algorithm's result depends on."""
    search_settings = (getattr(scenario, name) for name in ALGORITHMS[algorithm].settings)
    return scenario.problem.digest, scenario.share, algorithm, *search_settings


def result_of(algorithm: str) -> Result | None:
    """Return the result as the algorithm left it, or None if it is not done."""
    job = jobs.find(algorithm)
    if job and job.finished.is_set() and job.value:
        remember(job.value)
    return session().results.get(_result_key(session().scenario, algorithm))


def _suits_the_paper() -> bool:
    """Return whether the paper's heuristics can solve the current problem."""
    return not ALGORITHMS[BASELINE].refusal(session().graph.constraints)


def _awaits_compiler(algorithm: str) -> bool:
    scenario = session().scenario
    return awaits_compiling(kernels_for(scenario.problem, algorithm, scenario.share))


def _is_quick(algorithm: str) -> bool:
    entry = ALGORITHMS[algorithm]
    return entry.quick and not (entry.scales and (is_large() or session().scenario.effort > 1))


def _solve(job: Job, scenario: Scenario, warm_start: Result | None) -> Result | None:
    entry = ALGORITHMS[scenario.algorithm]
    title = entry.title

    def report(now: Progress) -> None:
        job.fraction = now.fraction or 0.0
        if now.covered_weight is None or now.cost is None:
            return
        job.status = (
            f"{title}: best so far is a weight of {amount(now.covered_weight)} at a cost of "
            f"{amount(now.cost)}."
        )
        if now.bound is not None:
            job.found.append(now)
            value = now.covered_weight if scenario.share is None else now.cost
            job.fraction = min(value, now.bound) / (max(value, now.bound) or 1)
            limit = "covers more" if scenario.share is None else "costs less"
            job.status += f" No plan {limit} than {amount(now.bound)}."

    job.status = f"{title} is at work…"
    result = solve(
        scenario.problem,
        scenario.algorithm,
        None if entry.quick else PROOF_SECONDS,
        scenario.seed,
        share=scenario.share,
        effort=scenario.effort if "effort" in entry.settings else None,
        warm_start=warm_start,
        progress=report,
        cancel=job.cancel,
    )
    cut_short = job.cancel.is_set() and result.status == "feasible"
    return replace(result, origin="stopped", note=_STOPPED_NOTE) if cut_short else result
