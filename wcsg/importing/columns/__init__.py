"""Where each row of a table is. `locating` picks the way, and each way's answer is `located`.

A place is in `number_columns` (x and y, perhaps with UTM `zones`), in `angle_columns` (longitude
and latitude, perhaps with `companions`), or in `one_column`.
"""
