"""Writing a plan in any format, the report included."""

import os
from collections.abc import Callable, Sequence

from wcsg.api.checking import as_keyword, plan_of
from wcsg.files.documents import document_bytes
from wcsg.files.exporting.formats import REPORT_ENDING, format_for
from wcsg.files.writing import check_writable, write_file
from wcsg.model.errors import worded
from wcsg.model.problem import Problem
from wcsg.model.result import Result
from wcsg.plans.plan import Plan
from wcsg.studies.budget_curve import budgets_around
from wcsg.studies.comparison import beside_the_paper


@worded(as_keyword)
def export(problem: Problem, result: Result, path: str | os.PathLike[str]) -> None:
    """Write the plan in the format that the path's ending names, such as .xlsx, .kml or .html."""
    write_plan(plan_of(problem, result, "export", within_budget=True), path)


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    write_file(path, writer_for(os.fspath(path), plan.problem)(plan))


def writer_for(path: str, problem: Problem, effort: float | None = None) -> Callable[[Plan], bytes]:
    """Return the function that turns a plan into the bytes of this file.

    It refuses a bad path or format at once, so call it before a long run.
    """
    check_writable(path)
    if path.lower().endswith(REPORT_ENDING):
        return lambda plan: report(plan, [], effort)
    return format_for(path, problem).write


def report(plan: Plan, others: Sequence[Result], effort: float | None, link: str = "") -> bytes:
    """Return the HTML report, with the plan beside `others` and the paper's heuristics."""
    from wcsg.figures.report import report_html  # plotly is slow to import

    plan_file = document_bytes(plan.problem, plan.result)
    return report_html(
        plan, beside_the_paper(plan, others), budgets_around(plan), plan_file, effort, link
    )
