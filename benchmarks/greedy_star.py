"""The plain greedy for a star of street lights: choose gateways, then sensors.

It measures distances for itself, tries every site for a gateway, and tries every number of them.
"""

import heapq

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import wcsg


def solve(field: wcsg.Instance) -> dict[str, str]:
    """Return each chosen site's device. The field's devices are a sensor and then a gateway."""
    sensor, gateway = field.devices
    points, weight = field.sites.points, field.cells.weight
    covers = _covers(field)
    candidates = np.flatnonzero(field.fitting[:, 1])
    in_reach = {}  # the cells that a gateway's sensors could cover, as bits

    def served(site: int) -> np.ndarray:
        return cdist(points[[site]], points)[0] <= field.transmission_range

    def reach(site: int) -> np.ndarray:
        if site not in in_reach:
            in_reach[site] = np.packbits(served(site) @ covers)
        return np.unpackbits(in_reach[site], count=len(weight)).astype(bool)

    best, most, gateways = {}, 0.0, []
    left, reached = weight.copy(), np.zeros(len(points), bool)
    offers = [(-np.inf, site) for site in candidates.tolist()]
    while offers and (len(gateways) + 1) * gateway.price < field.budget:
        while (gain := float(left @ reach(offers[0][1]))) < -offers[0][0]:
            heapq.heapreplace(offers, (-gain, offers[0][1]))
        gateways.append(heapq.heappop(offers)[1])
        left[reach(gateways[-1])] = 0
        reached |= served(gateways[-1])
        count = int((field.budget - len(gateways) * gateway.price) // sensor.price)
        sensors, total = _best_sensors(
            covers, weight, np.setdiff1d(np.flatnonzero(reached), gateways), count
        )
        if total > most:
            most = total
            best = dict.fromkeys(sensors, sensor.name) | dict.fromkeys(gateways, gateway.name)
    return {field.sites.ids[site]: device for site, device in best.items()}


def _covers(field: wcsg.Instance) -> sparse.csr_array:
    points, centres = field.sites.points, field.cell_centres
    near = KDTree(points).sparse_distance_matrix(
        KDTree(centres), field.sensing_range, output_type="ndarray"
    )
    corner = np.abs(points[near["i"]] - centres[near["j"]]) + field.field.cell_size / 2
    near = near[np.hypot(*corner.T) <= field.sensing_range]
    return sparse.csr_array(
        (np.ones(len(near), bool), (near["i"], near["j"])), (len(points), len(centres))
    )


def _best_sensors(
    covers: sparse.csr_array, weight: np.ndarray, sites: np.ndarray, count: int
) -> tuple[list[int], float]:
    left, chosen = weight.copy(), []
    offers = sorted(zip((-(covers @ weight)[sites]).tolist(), sites.tolist(), strict=True))
    while offers and len(chosen) < count:
        promised, site = heapq.heappop(offers)
        cells = covers.indices[covers.indptr[site] : covers.indptr[site + 1]]
        if (gain := float(left[cells].sum())) < -promised:
            heapq.heappush(offers, (-gain, site))
        else:
            chosen.append(site)
            left[cells] = 0
    return chosen, float(weight.sum() - left.sum())
