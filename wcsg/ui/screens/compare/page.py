"""The Compare page: algorithms or kept plans against each other, or any plan against the best."""

from collections.abc import Callable
from functools import partial

from wcsg.ui.parts import options, sidebar, tracing
from wcsg.ui.screens.compare import algorithms, kept, scoring


def show() -> None:
    views: dict[str, Callable[[], None]] = {
        "Algorithms": partial(_on_the_current_field, algorithms.show),
        "Kept plans": kept.show,
        "Score a plan": partial(_on_the_current_field, scoring.show),
    }
    options.tabs("compare-what", views)


def _on_the_current_field(view: Callable[[], None]) -> None:
    sidebar.show(("field", "sensors", "goal", "search"))
    if tracing.ensure_graph():
        view()
