"""Below the map: the profile of a link, or the viewshed of a sensor."""

from typing import Any

import streamlit as st

from wcsg.figures.closeups import profile_chart, viewshed_map
from wcsg.physics.inspecting import inspect_link
from wcsg.plans.links import link_verdict, weakest_link
from wcsg.plans.plan import FieldPlan
from wcsg.ui.parts import options
from wcsg.ui.parts.widgets import chart, message
from wcsg.ui.session.state import session

_MOST_OFFERED = 2_000
_NO_SITE = -1


def select_clicked(selection: Any) -> None:
    """Choose the sensor or link that was clicked. A mark on the map names one site or two."""
    for mark in selection["points"]:
        if sites := [int(site) for site in str(mark.get("customdata", "")).split()]:
            options.put("closeup from", sites[0])
            options.put("closeup to", sites[1] if len(sites) > 1 else _NO_SITE)
            st.toast("It is shown below the map.", icon=":material/arrow_downward:")


def show(plan: FieldPlan) -> None:
    instance = plan.problem
    if not len(plan.sensors):
        return
    weakest = weakest_link(plan) or (int(plan.sensors[0]), _NO_SITE)
    sensors = sorted({*plan.sensors[:_MOST_OFFERED].tolist(), *weakest} - {_NO_SITE})
    names = {site: instance.sites.ids[site][:60] for site in sensors}
    chosen = session().options
    start, end = chosen.get("closeup from"), chosen.get("closeup to")
    if start not in sensors or end not in [*sensors, _NO_SITE]:
        chosen["closeup from"], chosen["closeup to"] = weakest
    st.subheader("A closer look", anchor=False)
    st.caption("Click a sensor or the middle of a link on the map, or choose here.")
    with st.container(horizontal=True):
        a = options.one_of(st.selectbox, "From", "closeup from", names, width=240)
        others = {_NO_SITE: "All that it sees"} | {site: names[site] for site in names if site != a}
        b = options.one_of(st.selectbox, "To", "closeup to", others, width=240)
    if b == _NO_SITE:
        chart(viewshed_map(instance, a, plan.held), "viewshed")
        return
    check = inspect_link(instance, a, b, plan.held)
    message("success" if check.linked else "warning", link_verdict(instance, check))
    if instance.is_traced:
        chart(profile_chart(instance, a, b, plan.held), "profile")
