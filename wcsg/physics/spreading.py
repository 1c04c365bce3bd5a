"""Choosing some of many sites, so that every one has a chosen site nearby."""

import numpy as np

from wcsg.model.arrays import Flags, Ints
from wcsg.model.instance import Instance
from wcsg.physics.ground.scene import scene_of

_HALVINGS = 20


def spread_out(instance: Instance, sites: Flags, most: int) -> Flags:
    """Return one site from each square of the finest grid that has at most `most` with a site.

    It is the square's cheapest, then on real ground its highest, then the nearest to its middle.
    """
    numbers = np.flatnonzero(sites)
    points = instance.sites.points[numbers]
    points = points - points.min(axis=0)

    def squares(side: float) -> Ints:
        col, row = (points // side).astype(np.int64).T
        return np.asarray(row * (col.max() + 1) + col)

    too_fine, side = 0.0, 2 * float(points.max()) or 1.0
    for _ in range(_HALVINGS):
        trial = (too_fine + side) / 2
        if len(np.unique(squares(trial))) <= most:
            side = trial
        else:
            too_fine = trial
    height = scene_of(instance).eyes[numbers, 2] if instance.is_traced else np.zeros(len(numbers))
    off_centre = np.hypot(*(points % side - side / 2).T)
    best_first = np.lexsort((off_centre, -height, instance.sites.cost[numbers]))
    chosen = best_first[np.unique(squares(side)[best_first], return_index=True)[1]]
    return np.isin(np.arange(len(sites)), numbers[chosen])
