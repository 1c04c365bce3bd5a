"""Bringing the layers into one coordinate system, and building the field from them."""
