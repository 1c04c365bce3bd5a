"""The sidebar: the field's source, the sensors, and how to solve."""

from collections.abc import Callable, Collection, Iterable

import streamlit as st

from wcsg.fields.examples import EXAMPLES
from wcsg.fields.generator import Recipe
from wcsg.model.settings import EFFORT, SEED, SHARE
from wcsg.solvers.table import ALGORITHMS, DEFAULT_ALGORITHM
from wcsg.ui.parts import random_field, sensor_settings, uploads
from wcsg.ui.parts.widgets import bound
from wcsg.ui.session.state import kind_of, session, setter

ALL = ("field", "sensors", "goal", "algorithm")

_SOURCES = {"random": "Random", "example": "Example", "upload": "Upload"}
_EFFORTS = {1.0: "Quick", 10.0: "Thorough", 100.0: "Patient"}


def show(parts: Iterable[str] = ALL) -> None:
    """Draw these parts of the sidebar, which are keys of `_PARTS`."""
    for part in parts:
        with st.sidebar:
            _PARTS[part]()


def _field() -> None:
    state = session()
    st.subheader("Field")
    bound(
        st.segmented_control,
        "Source",
        "source",
        state.source_kind,
        _switch_source,
        options=_SOURCES,
        format_func=_SOURCES.get,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    source = state.scenario.source
    if state.source_kind == "upload":
        uploads.show()
        if state.can_undo:
            uploads.undo_button("sidebar")
    elif isinstance(source, Recipe):
        random_field.show(source)
    elif isinstance(source, str):
        titles = {name: example.title for name, example in EXAMPLES.items()}
        options = {"options": titles, "format_func": titles.get}
        bound(st.selectbox, "Example", "example", source, state.open, **options)
        st.caption(EXAMPLES[source].story)


def _sensors() -> None:
    st.subheader("Sensors")
    sensor_settings.show()


def _switch_source(kind: str) -> None:
    state = session()
    if kind == kind_of(state.scenario.source):
        state.source_kind = kind
    elif kind in state.last_scenarios:
        state.switch_to(state.last_scenarios[kind].changed(**state.scenario.solver_choices))
    elif kind == "upload":
        state.source_kind = kind  # the field on screen stays until there is a file
    else:
        state.open(Recipe() if kind == "random" else next(iter(EXAMPLES)))


def _goal() -> None:
    scenario = session().scenario
    st.subheader("Method")
    goals = {False: "Most weight on the budget", True: "Cheapest network for a share"}
    bound(
        st.radio,
        "Goal",
        "goal",
        scenario.share is not None,
        lambda cheapest: session().change(share=1.0 if cheapest else None),
        options=goals,
        format_func=goals.get,
    )
    if scenario.share is not None:
        bound(
            st.slider,
            SHARE.title,
            SHARE.name,
            max(1, round(100 * scenario.share)),
            lambda share: session().change(share=share / 100),
            min_value=1,
            max_value=100,
            format="%d%%",
            help=SHARE.help,
        )


def _algorithm() -> None:
    scenario = session().scenario
    titles = {name: algorithm.title for name, algorithm in ALGORITHMS.items()}
    bound(
        st.selectbox,
        "Algorithm",
        "algorithm",
        scenario.algorithm,
        setter("algorithm"),
        options=titles,
        format_func=titles.get,
    )
    st.caption(ALGORITHMS[scenario.algorithm].summary)
    _search_settings(ALGORITHMS[scenario.algorithm].settings)


def _search_settings(names: Collection[str] = ALGORITHMS[DEFAULT_ALGORITHM].settings) -> None:
    scenario = session().scenario
    if EFFORT.name in names:
        # A link may bring an effort that is none of the usual three.
        titles = {scenario.effort: f"{scenario.effort:g} x"} | _EFFORTS
        bound(
            st.select_slider,
            "Effort",
            "effort",
            scenario.effort,
            setter("effort"),
            options=sorted(titles),
            format_func=titles.get,
            help="Thorough works 10 times as long as Quick, and Patient 100 times.",
        )
    if SEED.name in names:
        span = {"min_value": SEED.least, "max_value": SEED.most, "help": SEED.help}
        bound(st.number_input, "Search seed", "search-seed", scenario.seed, setter("seed"), **span)


_PARTS: dict[str, Callable[[], None]] = {
    "field": _field,
    "sensors": _sensors,
    "goal": _goal,
    "algorithm": _algorithm,
    "search": _search_settings,  # for a page that picks the algorithms itself
}
