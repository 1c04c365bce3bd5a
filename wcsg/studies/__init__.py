"""Making instances, and asking questions of them and of their plans."""
