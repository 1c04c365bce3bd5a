"""The most weight that a plan can cover under the rules, at any cost. A share is of that."""

from dataclasses import replace

from wcsg.model.words import amount
from wcsg.solvers.ruled.checking import Found
from wcsg.solvers.ruled.exact import settle
from wcsg.solvers.ruled.layout import Layout
from wcsg.solvers.ruled.reach import largest_plan, usable_layout
from wcsg.solvers.ruled.search import find_plan
from wcsg.solvers.task import Goal, StoppedEarly, Task

MOST_SITES_PROVED = 300
_EFFORT = 0.3
_FULL_EFFORT_UP_TO = 3_000  # sites: on more, the search gets no more work than it does there


def reachable_weight(task: Task) -> tuple[float, str]:
    """With a note, where a user would expect more. The plan stays in the graph's findings.

    Where devices exclude each other, this is a hard problem too. If it is not soon proved, it is
    the most that was found.
    """
    findings = task.graph.findings
    if "widest note" in findings:
        return findings["widest"].weight if findings["widest"] else 0.0, findings["widest note"]
    task.checkpoint()
    quiet = task.monitor.part(0.5).quiet()
    quiet.report(None, None, fraction=0.1)
    layout, note = usable_layout(task.graph), ""
    quiet.report(None, None, fraction=0.2)
    part = quiet.part(0.5) if task.graph.has_choices else quiet
    widest = largest_plan(layout, lambda: part.stopped)
    if widest is not None and task.graph.has_choices:
        most, cap = widest.weight, 2 * float(layout.network.cost.sum()) + 1
        effort = _EFFORT * min(1.0, _FULL_EFFORT_UP_TO / max(len(layout.node), 1))
        own = quiet.between(0.2, 1)
        anything = replace(
            task, goal=Goal(cap), monitor=own, effort=effort, seed=0, warm_start=None
        )
        widest = _with_choices(anything, layout, most)
        if widest is not None and widest.weight < 0.99 * most:
            note = (
                f"The share is of a weight of {amount(widest.weight)}: with one device a site, no "
                "plan was found that covers more at any cost."
            )
    if not quiet.stopped:
        findings.update({"widest": widest, "widest note": note})
        return widest.weight if widest else 0.0, note
    found = filter(None, [widest, findings.get("widest")])
    if (widest := max(found, key=lambda plan: plan.weight, default=None)) is None:
        raise StoppedEarly
    findings["widest"] = widest
    return widest.weight, (
        f"The share is of a weight of {amount(widest.weight)}, the most that was found in reach "
        "before the stop. With more time it may be of more."
    )


def _with_choices(task: Task, layout: Layout, most: float) -> Found | None:
    best = find_plan(task, layout) if len(layout.node) > 16 else None
    if (best is None or best.weight < most * (1 - 1e-14)) and len(layout.node) <= MOST_SITES_PROVED:
        return settle(task, layout, most_rounds=30).best or best
    return best
