"""The current scenario's plans: kept once found, else on their way as jobs."""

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

_STOPPED = "Stopped early: this is the best plan found until then."
_RECEIVED = "The proof or bound here came with the link or file. 'Prove it' checks it afresh."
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
    stand_ins = [] if ALGORITHMS[BASELINE].refusal(session().graph.constraints) else [BASELINE]
    if not ready and (head_start := ALGORITHMS[chosen].starts_from):
        stand_ins.append(head_start)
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
    proof = own_proof()
    if proof and result.origin == "received":
        result = without_claims(result)
    return Plan(state.scenario.problem, state.graph, judged(result, proof))


def paper_best() -> tuple[Result | None, str | None]:
    """The best plan of the paper's three; or else the one that is still at work, if one is."""
    if ALGORITHMS[BASELINE].refusal(session().graph.constraints):
        return None, None
    found = []
    for algorithm in PAPER_HEURISTICS:
        if not (plan := obtain(algorithm)):
            return None, algorithm
        found.append(plan.result)
    return best_of(found), None


def own_proof() -> Result | None:
    """The best made here: what a link or file claims cannot be checked, so it is not passed on."""
    own = [r for r in filter(None, map(result_of, ALGORITHMS)) if r.origin != "received"]
    return best_proof(own)


def obtain(algorithm: str) -> Plan | None:
    """The algorithm's plan, or None while its job runs or after it was stopped empty-handed."""
    if plan := known(algorithm):
        return plan
    fresh = jobs.find(algorithm) is None
    job = start(algorithm)
    worth_waiting = fresh and _is_quick(algorithm) and not _awaits_compiler(algorithm)
    arriving = len(session().results) <= 1  # then the page is still blank
    patience = _FIRST_PATIENCE if arriving else _PATIENCE
    jobs.wait(job, patience if worth_waiting else 0)
    return known(algorithm)


def start(algorithm: str) -> Job:
    scenario = session().scenario
    head_start = ALGORITHMS[algorithm].starts_from
    warm_start = result_of(head_start) if head_start else None

    def inputs(now: Scenario) -> Hashable:
        # A proof is of use whichever algorithm is on show.
        return _key(now, algorithm), None if algorithm == PROVER else now.algorithm

    def work(job: Job) -> Result | None:
        return _solve(job, scenario.changed(algorithm=algorithm), warm_start)

    return jobs.start(algorithm, inputs, work, long=not _is_quick(algorithm))


def forget(algorithm: str) -> None:
    jobs.drop(algorithm)
    session().results.pop(_key(session().scenario, algorithm), None)


def adopt(result: Result) -> None:
    """Put a plan from another page or algorithm on show for the current field and budget."""
    _put_on_show(replace(result, origin="adopted") if result.origin == "solved" else result)


def receive(result: Result) -> None:
    """Put a plan from a link or a file on show."""
    _put_on_show(
        replace(result, origin="received", note=_RECEIVED) if has_claims(result) else result
    )


def _put_on_show(result: Result) -> None:
    session().change(algorithm=result.algorithm, share=result.share, seed=result.seed)
    keep(result)


def is_ruled() -> bool:
    """Whether there are rules, or devices to choose from."""
    return bool(session().graph.constraints)


def is_large() -> bool:
    return len(session().graph.ids) > _LARGE


def keep(result: Result) -> None:
    """Take a result for the current problem and goal that was found elsewhere."""
    jobs.drop(result.algorithm)
    session().keep(_key(session().scenario, result.algorithm), result)


def _key(scenario: Scenario, algorithm: str) -> Hashable:
    """Everything that this algorithm's result depends on."""
    dials = (getattr(scenario, dial) for dial in ALGORITHMS[algorithm].dials)
    return scenario.problem.digest, scenario.share, algorithm, *dials


def result_of(algorithm: str) -> Result | None:
    """As the algorithm left it, if it is done."""
    job = jobs.find(algorithm)
    if job and job.finished.is_set() and job.value:
        keep(job.value)
    return session().results.get(_key(session().scenario, algorithm))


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
            job.partial.append(now)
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
        effort=scenario.effort if "effort" in entry.dials else None,
        warm_start=warm_start,
        progress=report,
        cancel=job.cancel,
    )
    cut_short = job.cancel.is_set() and result.status == "feasible"
    return replace(result, origin="stopped", note=_STOPPED) if cut_short else result
