"""The default algorithm: annealed runs, in a population or window by window.

`search` makes the problem `scaled`, and leads from `starts`, such as a `greedy` one, to a
`population`. For a huge plan it leads to `large` instead, with its `windows` and `pruning`. Both
hand out runs by a `schedule`, and `tidying` finishes their plans. `walks` follows links for them.

An `annealer` does one run, which is the kernel in `annealing`. That changes a `state` by `moves`,
and keeps its settings and its best plan in a `workspace`.
"""
