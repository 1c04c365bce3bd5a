"""The default algorithm: annealed ruin and recreate, in a population or window by window."""
