"""`search`, `exact` and `exhaustive` for problems with rules, or with one device a site.

All three work on a `ruled`. Their kernels keep a `state` of a plan, and `count_unrouted` says which of its
sensors the rules allow. `search` has a `runner` share out runs of `annealing`, each on its own
`workspace`, some from likely `centres` or `rings`. Its moves are in `exchanging` and `rebuilding`,
which lays `routes`. `stars` have `star_moves` of their own.

`exact` bounds the `relaxed` problem, and then `proving` solves the `program` with rows from
`separators`. `checking` judges given sites, `tidying` drops needless ones, `reach` finds the
largest plan, `fullest` what a share is of, and `blaming` names the rule that rules out all.

A member is *sound* if it has the routes that the rules ask for. Without gateways, one member is the
*centre* and stands in for them. A cell *needs* some number of its sites. A *ticket* is a site
without links that bears the cost of a paid terminal. A *must* is a cell that every plan covers.
"""
