"""Bring in a real site, and edit the current one."""

import streamlit as st

from wcsg.ui import edit_view, import_view
from wcsg.ui.shell import enter_page
from wcsg.ui.widgets import tabs

enter_page(__file__)
st.header("Your own field", anchor=False)
tabs("field-view", {"Import files": import_view.show, "Edit the field": edit_view.show})
