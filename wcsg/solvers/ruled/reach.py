from wcsg.model.problem import SteinerProblem
from wcsg.solvers.rules.prepared import PreparedProblem
from wcsg.solvers.rules.reach import routed_nodes as sound_nodes

__all__ = ["sound_nodes", "weight_in_reach"]


def weight_in_reach(graph: SteinerProblem) -> tuple[float, bool]:
    return PreparedProblem(graph).weight_in_reach()
