"""Plan a connected wireless sensor network on a budget.

The names below are the public interface. Everything in the subpackages may change.
"""

from wcsg.files.documents import load, load_plan, save
from wcsg.model.errors import InputError
from wcsg.model.instance import Cells, Field, Georeference, Instance, Sites
from wcsg.model.problem import SteinerProblem
from wcsg.model.reduction import reduce
from wcsg.model.result import Progress, Result, Step
from wcsg.solvers.solve import solve
from wcsg.studies.generator import generate

__all__ = [
    "Cells",
    "Field",
    "Georeference",
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "Sites",
    "SteinerProblem",
    "Step",
    "generate",
    "load",
    "load_plan",
    "reduce",
    "save",
    "solve",
]
