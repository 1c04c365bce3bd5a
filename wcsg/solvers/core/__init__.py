"""What the algorithms share.

`presolve` and `islands` make a graph into a smaller `network` of flat arrays. Kernels keep a plan's
`members`, find its `cut_vertices`, and use a `heap` and `random_numbers`. The `pool` runs them on
several threads.
"""
