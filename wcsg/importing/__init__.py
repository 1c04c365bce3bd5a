"""From the tables and maps that people have to an instance. `draft` is the way in.

Each stage is a folder, and imports only the stages before it:

1. `parsing` reads one header, number, angle or position.
2. `formats` turns a file's bytes into a table, a raster or terrain.
3. `columns` works out what each column of a table means, and reads its values.
4. `layers` makes sites, targets, areas, obstacles, links or devices of each file.
5. `building` brings the layers into one coordinate system, and builds the field.

Every stage leaves notes on how it understood the files. `templates` holds files to start from.
"""
