"""Sight lines and radio paths over terrain and among obstacles, as compiled kernels.

- `scene` turns the ground into arrays, and `tracing` runs the kernels over them on all cores.
- `sight` and `radio` are the kernels. They read the terrain through `surface`, and ask `barriers`
  what obstacles do to a path and `diffraction` what the terrain does to a signal.
"""
