"""Branch-and-cut on a directed model of the plan as a tree."""
