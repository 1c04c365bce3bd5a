"""State that only one module needs, kept beside the visitor's `Session`."""

from typing import TypeVar

import streamlit as st

from wcsg.ui.session.state import session

State = TypeVar("State")


def extra_state(kind: type[State]) -> State:
    """Return the visitor's one object of this class. A new session starts with a new one."""
    key = f"{kind.__module__}.{kind.__qualname__}"
    if key not in st.session_state or st.session_state[key][0] is not session():
        st.session_state[key] = session(), kind()
    state: State = st.session_state[key][1]
    return state
