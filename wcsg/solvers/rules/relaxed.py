"""The problem without its rules, on the sites that they leave, for the plain algorithms."""

from dataclasses import replace

import numpy as np

from wcsg.physics.reach import find_islands
from wcsg.solvers.rules.prepared import PreparedProblem
from wcsg.solvers.task import Task


def relaxed_task(task: Task) -> Task | None:
    """Return a task without rules that holds every valid plan, or None if it has no plan either."""
    plain, graph = task.plain, task.graph
    barred = np.zeros(len(plain.ids), bool)
    barred[: len(graph.ids)] = ~graph.terminal
    barred[PreparedProblem(graph).ruled.node] = False
    if (barred & ~plain.forbidden).any():
        if (barred & plain.required).any():
            return None
        plain = replace(plain, forbidden=plain.forbidden | barred)
        task = replace(task, plain=plain, islands=find_islands(plain))
    return task if task.usable.any() else None
