"""What one visitor has chosen, and the work that runs for them. Nothing here draws.

`state` holds it all. `solving` answers "what is this algorithm's plan?", from the state or by
starting one of the visitor's `jobs`. Those run on the `queues` that all visitors share. `keeping`
saves the state to the store and restores it. `streamlit_internals` tells if the visitor is still
there.

A *job* is work on a thread of its own. It is *stale* once the settings that it began with change.
"""
