"""One reader a format. Each makes a `Table` or a `Raster`, and notes what it did not use.

Text: `delimited`, `geojson`, `kml`, `gpx` and `esri_grid`. Workbooks: `xlsx`, `xls` and `ods`,
which share `workbook`. Through GDAL: `shapefile` and `geopackage`, which share `gdal`, and
`geotiff`. The grids and `hgt` also make a `Tile` of terrain. `objects` reads what is in memory
already. `archive` unpacks zip files, `features` makes a table of a map, and `choosing` picks one of
a file's *layers*: its sheets, tables or members.

GDAL is only ever handed bytes whose format has been checked, never a path or any text, since some
of its drivers follow a file's references to other files and to URLs.
"""
