"""A bound for one node of the tree.

`formulation` is the integer program, and `ways` its variables for how a site joins the plan. A
node's `relaxation` runs `rounds` of `propagation`, `scaling`, `bounding` and `cuts`. The cuts are
found by `flow` and kept in `rows`.
"""
