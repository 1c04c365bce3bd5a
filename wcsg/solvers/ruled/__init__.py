"""The old places of three names, until `plans` imports them from `rules`."""
