"""A study that is small enough to work out by hand."""

from wcsg.studies.experiments import Study

# Every field is one cell of weight 7, with one site in its centre.
ONE_CELL = {"size": 1, "critical_cells": 1, "sites": 1, "placement": "centres"}
STUDY = Study(
    "tiny", "Tiny", "budget", (1, 2), ONE_CELL | {"min_weight": 7, "max_weight": 7}, ("pba", "ga")
)


def measured():
    """Return made-up rows of `STUDY`, out of order and with a value that it does not have."""
    weights = {("2", "pba"): [20, 22], ("1", "pba"): [10, 12, 14], ("1", "ga"): [1500]}
    weights["3", "pba"] = [99]
    return [
        {"value": value, "algorithm": algorithm, "covered_weight": weight}
        for (value, algorithm), own in weights.items()
        for weight in own
    ]
