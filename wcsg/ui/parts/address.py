"""The address bar: opening what it names, and keeping it on the current state."""

import json

import streamlit as st

from wcsg.files.link import PARAMETER, decode_link
from wcsg.files.store import Store
from wcsg.model.errors import InputError
from wcsg.ui.parts.widgets import message
from wcsg.ui.session import solving, storage
from wcsg.ui.session.state import OpenedLink, session

STATE_PARAMETER = "k"  # the parameter that names a state of the store

# Sets the owner's cookie, and keeps Streamlit from adding an entry to the browser's history for
# every state. So Back and Forward go from page to page, and the work stays as it is.
_COOKIE_AND_HISTORY_SCRIPT = """<script>(() => {
    document.cookie = %s + "; path=/; max-age=34560000; samesite=lax"
        + (location.protocol == "https:" ? "; secure" : "");
    if (window.wcsgAddress) return;
    const shown = window.wcsgAddress = {search: location.search}, push = history.pushState;
    history.pushState = (state, title, url) => {
        const next = new URL(url ?? location, location), stays = next.pathname == location.pathname;
        (stays ? history.replaceState : push).call(history, state, title, url);
        if (stays || next.search) shown.search = next.search;
    };
    const keep = () => history.replaceState(history.state, "", location.pathname + shown.search);
    addEventListener("popstate", keep, true);
})()</script>"""


def open_address() -> None:
    """Open the link or stored state that the address names, unless that was done before."""
    state, link = session(), st.query_params.get(PARAMETER)
    stored = st.query_params.get(STATE_PARAMETER)
    # The browser may still show a state that this session has since left.
    token = link or (stored if stored not in state.state_ids else None)
    if token is None:  # on another page, an address that failed is left behind
        state.link = state.link._replace(error="")
    elif token != state.link.token:
        try:
            if link:
                _open_link(link)
            else:
                storage.restore(token)
            state.link = OpenedLink(token, state.scenario)
        except InputError as error:
            state.link = OpenedLink(token, state.scenario, str(error))
    if state.scenario is not state.link.scenario:  # a link no longer says what is on screen
        st.query_params.pop(PARAMETER, None)
    elif state.link.error:
        message("error", f"{state.link.error} The app shows its usual field instead.")
    _point_at_state()


def _open_link(token: str) -> None:
    shared, state = decode_link(token), session()
    state.switch_to(shared.scenario)
    state.guessed_ranges, state.options = {}, shared.options
    if shared.result is not None:
        solving.receive(shared.result)


def update(save: bool) -> None:
    """After a page has run, set the cookie, save any change and point the address at it."""
    if Store.from_environment():
        cookie = json.dumps(f"{storage.COOKIE}={storage.owner()}")
        st.html(_COOKIE_AND_HISTORY_SCRIPT % cookie, unsafe_allow_javascript=True)
    if save and not _failed_to_open():
        storage.save_if_changed()
    _point_at_state()


def _failed_to_open() -> bool:
    """Return whether the address could not be opened. It then stays, to be tried again."""
    state = session()
    return bool(state.link.error) and state.scenario is state.link.scenario


def _point_at_state() -> None:
    if _failed_to_open():
        return
    current = storage.current_state_id()
    if current and st.query_params.to_dict() != {STATE_PARAMETER: current}:
        st.query_params.from_dict({STATE_PARAMETER: current})
    elif not current and STATE_PARAMETER in st.query_params:
        del st.query_params[STATE_PARAMETER]
