"""The app's views as plotly figures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from wcsg.api.checking import plan_of, require_field
from wcsg.model.errors import InputError, show
from wcsg.model.problem import Problem, check_problem
from wcsg.model.result import Result
from wcsg.plans.scoring import Score

if TYPE_CHECKING:
    import plotly.graph_objects as go


def plot(
    problem: Problem,
    result: Result | Score | Sequence[Result] | pd.DataFrame | None = None,
    view: str | None = None,
    *,
    step: int | None = None,
    sites: str | Sequence[str] = (),
) -> "go.Figure":
    """Draw a problem, a plan or several plans. The default view is the first that fits.

    Args:
        problem: A field, or a graph problem.
        result: Nothing, a score, one result, or several: a list, or a table with a column `result`.
        view: For no result, "field" or "graph". For one, "coverage", "graph", "streets", "tree",
            "steps", "failures" or "convergence". For several, "curve" (of a table from
            `budget_curve`), "bars" or "difference" (of two plans).
        step: For the view "steps", which one, from 1. The default is the last.
        sites: In place of a result: one site for its "viewshed", or two for their "profile".
    """
    from wcsg.api.views import FieldViews, views_for  # plotly is slow to import

    check_problem(problem, "plot")
    views = views_for(problem)
    if len(sites):
        ids = [sites] if isinstance(sites, str) else sites
        offered = FieldViews(require_field(problem)).of_sites(ids)
    elif isinstance(result, Score):
        offered = views_for(result.problem).of_score(result)
    elif result is None:
        offered = views.of_problem()
    elif isinstance(result, pd.DataFrame):
        if "result" not in result:
            raise InputError(
                "This table has no column 'result'. Plot a table from compare(), budget_curve() or "
                "alternatives(); for failures, plot the result with view='failures'."
            )
        plans = [plan_of(problem, each, "plot") for each in result["result"]]
        offered = views.of_plans(plans, result.get("budget"))
    elif isinstance(result, list | tuple | pd.Series):
        offered = views.of_plans([plan_of(problem, each, "plot") for each in result])
    else:
        offered = views.of_plan(plan_of(problem, result, "plot"), step)
    if view is not None and view not in offered:
        raise InputError(f"There is no view {show(view)} of this. Use one of {', '.join(offered)}.")
    return offered[view or next(iter(offered))]()
