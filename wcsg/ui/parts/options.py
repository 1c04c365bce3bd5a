"""Controls for a page's own choices.

The values last across pages and travel in links, so each is checked when it is used.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from wcsg.solvers.table import ALGORITHMS
from wcsg.ui.parts.widgets import bound
from wcsg.ui.session.state import session

Key = TypeVar("Key")

_LONGEST_TEXT = 1000


def put(name: str, value: Any) -> None:
    session().options[name] = value


def _valid_value(name: str, default: Any, is_valid: Callable[[Any], bool]) -> Any:
    """Return the option's value, after resetting it to the default if it is missing or invalid."""
    options = session().options
    if name not in options or not is_valid(options[name]):
        options[name] = default
    return options[name]


def one_of(
    widget: Callable[..., Any],
    label: str,
    name: str,
    choices: Mapping[Key, str],
    default: Key | None = None,
    **widget_options: Any,
) -> Key:
    """Draw a choice among the keys of `choices`, and return the one that is chosen.

    The default is the first choice unless given.
    """
    keys = list(choices)
    stored = _valid_value(name, keys[0] if default is None else default, lambda key: key in keys)
    value = keys[keys.index(stored)]  # the key itself, where a link gave 1 for 1.0
    bound(
        widget,
        label,
        name,
        value,
        partial(put, name),
        options=keys,
        format_func=choices.get,
        **widget_options,
    )
    return value


def algorithms(name: str, offered: Sequence[str], default: Sequence[str]) -> list[str]:
    """Draw a choice of any of the offered algorithms, and return those chosen, in that order."""

    def is_valid(value: object) -> bool:
        return isinstance(value, list) and all(algorithm in offered for algorithm in value)

    value = _valid_value(name, list(default), is_valid)
    titles = {algorithm: ALGORITHMS[algorithm].title for algorithm in offered}
    bound(
        st.pills,
        "Algorithms",
        name,
        list(dict.fromkeys(value)),
        partial(put, name),
        options=offered,
        format_func=titles.get,
        selection_mode="multi",
    )
    return [algorithm for algorithm in offered if algorithm in value]


def some_of(
    label: str, name: str, choices: Mapping[str, str], default: list[str], most: int
) -> list[str]:
    """Draw a choice of up to `most` keys, and return them. The default holds until a pick."""
    picked = session().options.get(name)
    value = picked if isinstance(picked, list) else default
    value = [key for key in dict.fromkeys(value) if key in choices][:most]
    bound(
        st.multiselect,
        label,
        name,
        value,
        partial(put, name),
        options=list(choices),
        format_func=choices.get,
        max_selections=most,
    )
    return value


def text(label: str, name: str, default: str, **widget_options: Any) -> str:
    value: str = _valid_value(
        name, default, lambda text: isinstance(text, str) and len(text) <= _LONGEST_TEXT
    )
    bound(
        st.text_input,
        label,
        name,
        value,
        partial(put, name),
        max_chars=_LONGEST_TEXT,
        **widget_options,
    )
    return value


def tabs(name: str, views: Mapping[str, Callable[[], None]]) -> None:
    """Draw a tab for each view, and run only the view whose tab is open."""
    titles = list(views)
    title = _valid_value(name, titles[0], lambda title: title in titles)

    def remember() -> None:
        put(name, st.session_state[name])

    drawn = st.tabs(titles, default=title, key=name, on_change=remember)
    for tab, view in zip(drawn, views.values(), strict=True):
        if tab.open:
            with tab:
                view()
