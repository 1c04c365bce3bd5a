"""The app's entry point: `streamlit run app.py`."""

from wcsg.ui.shell import run_app

run_app(__file__)
