"""The default algorithm: annealed runs, in a population or window by window.

search.py leads from `starts` to `population` or, for a huge plan, to `large` and its `windows`.
Both hand runs to a `schedule` of threads. A run is the kernel in `annealing`, whose moves are in
`swapping` (one sensor), `moves` and `trimming` (a few paths) and `grafting` (whole branches).

A *member* is a site of the plan, and its *mates* are the members that it links to. A cell's *seers*
are the sites that cover it. *Wounds* are the members beside what a move has removed. The *price* is
the weight that a unit of cost is worth. *Work* counts list entries looked at, in place of seconds.
"""
