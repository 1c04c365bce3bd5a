"""What surrounds every page: navigation, the sidebar, and errors in plain words."""

from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from wcsg.compiling.preparing import prepare_in_background
from wcsg.model.errors import InputError
from wcsg.solvers.kernel_needs import KERNEL_SETS, kernels_named
from wcsg.ui.parts import address, sidebar
from wcsg.ui.parts.style import STYLE
from wcsg.ui.parts.widgets import message
from wcsg.ui.session import jobs, project_storage, storage
from wcsg.ui.session.state import session


class Page(NamedTuple):
    title: str
    icon: str
    controls: tuple[str, ...] = ()  # the parts of the sidebar that apply to the whole page


# By file name, which is also the URL path.
PAGES = {
    "plan": Page("Plan", "sensors", sidebar.ALL),
    "field": Page("Field", "edit_location_alt", ("field",)),
    "compare": Page("Compare", "compare"),
    "budget": Page("Budget", "payments", sidebar.ALL),
    "saved": Page("Saved", "bookmarks"),
    "experiments": Page("Experiments", "science"),
    "method": Page("How it works", "school"),
}
_HOME = "plan"
_LOGO = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 104 32" width="104" height="32">
<path d="M5 24 15 8 25 22z" fill="none" stroke="#2B83C6" stroke-width="2"/><g fill="#2B83C6">
<circle cx="5" cy="24" r="4"/><circle cx="15" cy="8" r="4"/><circle cx="25" cy="22" r="4"/>
<text x="35" y="23" font-family="sans-serif" font-size="23" font-weight="700">wcsg</text></g>
</svg>"""

_inside_shell = ContextVar("inside_shell", default=False)


def run_app(script: str | Path) -> None:
    """Draw the shell and run the current page in it. `script` is the path of app.py."""
    folder = Path(script).parent / "pages"
    st.set_page_config(page_title="wcsg", page_icon="📡", layout="wide")
    pages = [
        st.Page(
            folder / f"{name}.py",
            title=page.title,
            icon=f":material/{page.icon}:",
            default=name == _HOME,
        )
        for name, page in PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.logo(_LOGO)
    st.html(STYLE)
    _compile_in_background()
    token = _inside_shell.set(True)
    try:
        with st.container():
            address.open_address()
        project_storage.synchronise()
        sidebar.show(PAGES[page.url_path or _HOME].controls)
        jobs.drop_stale()
        try:
            page.run()
        except InputError as error:
            message("error", str(error))
        address.update(save=page.url_path != "saved")
        if reason := session().store_error:
            _warn(f"Not saved. {reason}", toast=reason != storage.STORE_IS_OFF)
        elif warning := storage.files_warning():
            _warn(warning, toast=True)
    except InputError as error:
        message("error", str(error))
    finally:
        _inside_shell.reset(token)


@cache
def _compile_in_background() -> None:
    """Begin once for the whole server, so that later visitors and examples need not wait."""
    prepare_in_background(kernels_named(*KERNEL_SETS))


def _warn(text: str, toast: bool) -> None:
    """Say what is not saved at the foot of every page, and once in a toast that is hard to miss."""
    st.caption(f":material/cloud_off: {text}")
    if toast:
        session().cached("told", text, lambda: st.toast(text, duration="long"))


def enter_page(script: str) -> None:
    """Run the shell if it is not running yet.

    Every page calls this first, since a fresh server runs a page's file without app.py.
    """
    if not _inside_shell.get():
        run_app(Path(script).parents[1] / "app.py")
        st.stop()
