"""From the tables and maps that people have to an instance. `draft` leads through all the steps.

1. `bundles` gathers a file with its neighbours. `sources` tells its format and has one of the
   `readers` make a `raster` of it, or a `table` under its `headers`.
2. `layout` guesses what each column means, its *role*, from `columns` and `companions`. The user
   may correct that.
3. `layers` reads the `values` under that layout as sites, targets or areas. A row's cells hold
   `numerals`, `angles` or `positions`, which make its `places`; a `matrix` has none.
4. `overlay` brings the layers into one flat coordinate system, which `systems` chooses, without the
   rows that `screening` finds misplaced.
5. `suggestions` fills in the cell size, ranges and budget, and `importer` lays out the field, whose
   weights come from `gridding` and `resampling`. `shapes` does the geometry for all.
6. `grounding` adds the `obstacles`, the `measurements` of links, and the `terrain`, which `tiles`
   opens as an `elevation`. A `device_table` needs no place.

A file's *purpose* is what it is given as, such as "sites" or "terrain". Every step leaves *notes*:
what the user should know of how the files were understood. A *fault* is why one row cannot be used,
and a *stray* is a sound row that lies far from all others.
"""
