import streamlit as st

from wcsg.ui.parts.widgets import bound


def test_a_value_that_the_browser_sends_again_is_no_change(monkeypatch):
    """That happens when a slow run leaves a widget out, and it reopened the last example."""
    drawn, applied = {}, []
    monkeypatch.setattr(st, "session_state", {})
    bound(lambda _, **options: drawn.update(options), "Example", "examples", "town", applied.append)
    for sent in ("town", "valley", "town"):
        st.session_state[drawn["key"]] = sent
        drawn["on_change"]()
    assert applied == ["valley", "town"]
