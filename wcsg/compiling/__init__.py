"""Compiling with numba, for the solvers and for the physics.

A *kernel* is a compiled function that Python calls, and a *helper* one that only kernels call. The
`decorators` mark both. `sources` finds what a kernel is made of, `pipelines` are the ways to
compile that, `kernel_cache` keeps the result on disk, and `kernels` joins the three.

A *rehearsal* is a function that calls some kernels on a toy problem, which shows what types they
take. `preparing` has a rehearsal's kernels compiled by `workers`, on as many `cores` as there are.
`numba_internals` holds all that is needed of numba's private parts.
"""
