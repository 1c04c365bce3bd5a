"""The sidebar's upload box: a whole problem, or tables of sites and cells."""

import streamlit as st

from wcsg.files.documents import NotAProblem, read_document
from wcsg.files.importing.importer import build_instance, lists_cells, read_table
from wcsg.files.raw import File
from wcsg.model.errors import InputError
from wcsg.ui.state import session
from wcsg.ui.widgets import message


def show() -> None:
    st.file_uploader(
        "An instance, a graph, or tables of sites (id, x, y) and cells (row, col, weight)",
        key="files",
        accept_multiple_files=True,
        on_change=_open,
    )
    st.number_input("Cell size for tables", 0.001, value=2.0, key="cell_size", on_change=_open)
    for kind, text in session().messages:
        message(kind, text)


def _open() -> None:
    state = session()
    state.messages, tables = [], {}
    try:
        for upload in st.session_state["files"]:
            file = File(upload.name, upload.getvalue())
            try:
                state.open(read_document(file)[0])
            except NotAProblem:
                table = read_table(file)
                tables[lists_cells(table)] = table
        if False in tables:
            size = st.session_state["cell_size"]
            state.open(build_instance(tables[False], tables.get(True), size))
    except InputError as error:
        state.messages = [("error", str(error))]
