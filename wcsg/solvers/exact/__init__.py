"""Branch-and-cut, on a relaxation that is solved by scaling and not by the simplex method.

`exact` gets a plan from the search, keeps it as the `incumbent`, and starts from a `quick_bound`.
In the `tree`, two threads bound the nodes that `branching` makes by their `relaxation`, while an
`improver` searches on.

Bounds are on the weight, or for a share on the cost negated, so that more is always better.
"""
