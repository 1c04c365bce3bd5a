"""The moves of a run, from the smallest to the widest.

`swapping` moves one sensor. `rebuilding` removes some and lays new `paths`, after which `trimming`
takes out those that give least. `grafting` trades whole branches.
"""
