"""One module for each format. `formats/registry.py` lists them.

The three kinds of workbook share `workbook`, and the formats that GDAL reads share `gdal`.
`in_memory` reads DataFrames and shapes that are no file.

GDAL is only ever handed bytes whose format has been checked, never a path or any text, since some
of its drivers follow a file's references to other files and to URLs.
"""
