"""What the rules mean, and the algorithms for problems with rules or with one device a site.

`network` states the rules as arrays, which a `prepared` problem keeps. Kernels change a `state` and
keep their best plan in a `workspace`, and `routing` says which sensors have their routes.
`checking` judges and tidies given sites, and `reach` finds the largest plan.

`search`, `exact` and `exhaustive` solve such problems, the first two with help from the `relaxed`
one. `max_coverage` finds what a share is of, and `explaining` names the rule that is in the way.
"""
