"""The current scenario's plans."""

from wcsg.solvers.solve import solve
from wcsg.studies.plan import Plan
from wcsg.ui.state import session


def plan_by(algorithm: str) -> Plan:
    state = session()
    scenario = state.scenario
    key = (scenario.problem.digest, algorithm, scenario.share)
    if key not in state.results:
        state.keep(key, solve(scenario.problem, algorithm, share=scenario.share))
    return Plan(scenario.problem, state.graph, state.results[key])
