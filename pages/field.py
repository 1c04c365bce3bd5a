"""Bring in a real site, and edit the current one."""

import streamlit as st

from wcsg.ui import edit_view, import_view, options, sharing
from wcsg.ui.shell import enter_page

enter_page(__file__)
with st.container(horizontal=True, vertical_alignment="center"):
    st.header("Your own field", anchor=False)
    sharing.link_button()
options.tabs("field-view", {"Import files": import_view.show, "Edit the field": edit_view.show})
