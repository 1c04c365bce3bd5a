"""The Streamlit app. No other package imports streamlit.

- `shell` surrounds every page with navigation, the sidebar and error messages.
- `screens` has one module or package for each page. No screen imports another.
- `parts` has what several screens show.
- `session` holds one visitor's choices and runs their jobs.

Each imports only those below it.
"""
