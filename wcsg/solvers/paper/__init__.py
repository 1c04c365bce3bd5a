"""Algorithms 1 to 3 of Liu, Nguyen, Pham and Wang (2015)."""
