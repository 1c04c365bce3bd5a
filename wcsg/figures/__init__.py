"""Data in, plotly Figure out: one view a function."""
