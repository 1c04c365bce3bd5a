"""An import's refusal, with the buttons that let it go on."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from wcsg.importing.draft import BadRows
from wcsg.model.errors import InputError
from wcsg.ui.parts.widgets import message
from wcsg.ui.session.state import session

_FLAG = re.compile(
    r" \(--(?:skip-bad-rows|keep-strays|swap[ a-z-]*|area|decimal|crs plain|fill-unmeasured)\)"
)
_FOR_THE_APP = {
    "(--crs, such as": "(under Coordinates, such as",
    "(--crs EPSG:4326)": "(under Coordinates)",
    "(--terrain-unit m or ft)": "(under Terrain)",
    "(--crs)": "(under Coordinates)",
    " Kept; --skip-bad-rows leaves such rows out.": " Kept.",
}


def without_flags(text: str) -> str:
    """The importer names the command's flags, for which the app has controls."""
    for flag, words in _FOR_THE_APP.items():
        text = text.replace(flag, words)
    return _FLAG.sub("", text)


def show(error: InputError, key: str, then: Callable[[], None] = lambda: None) -> None:
    """`then` runs once the user has decided."""
    if not isinstance(error, BadRows):
        message("error", without_flags(str(error)))
        return

    def decide(**decision: Any) -> None:
        session().draft = replace(session().draft, **decision)
        then()

    message("warning", without_flags(error.findings))
    with st.container(horizontal=True):
        skip = partial(decide, skip_bad_rows=True)
        st.button("Go on without these rows", f"{key} skip", type="primary", on_click=skip)
        if error.only_strays:
            st.button(
                "Keep these rows", f"{key} keep", on_click=decide, kwargs={"keep_strays": True}
            )
