"""All that wcsg uses of Streamlit's private Python parts."""

from collections.abc import Callable


def visitor_presence() -> Callable[[], bool]:
    """Return a function that tells any thread whether this page's visitor is still connected.

    Where Streamlit does not tell, a visitor counts as connected, and their jobs run to the end.
    """
    try:
        from streamlit import runtime
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context = get_script_run_ctx()
        if context is not None and runtime.exists():
            visitor, is_active = context.session_id, runtime.get_instance().is_active_session
            return lambda: bool(is_active(visitor))
    except (ImportError, AttributeError):
        pass
    return lambda: True
