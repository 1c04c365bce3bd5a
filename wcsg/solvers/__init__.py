"""The algorithms, and `solve`, which runs any of them."""
