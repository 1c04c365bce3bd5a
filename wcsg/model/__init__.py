"""Frozen data and pure functions: what a problem is and what counts as a plan."""
