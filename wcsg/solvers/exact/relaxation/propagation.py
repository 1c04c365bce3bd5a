"""The plain consequences of a box: what else is closed, and whether any plan is left."""

import numpy as np

from wcsg.compiling.decorators import helper, inline
from wcsg.model.arrays import Ints
from wcsg.solvers.exact.relaxation.formulation import Box, Model, sites_of_cell, tails_of

_ROUNDING = 1e-13


@helper
def propagate(model: Model, box: Box) -> float:
    """Narrow the box. Return the bound that it gives by itself."""
    network, sites = model.network, len(model.rank)
    last_root, spent = sites, 0.0
    for variable in range(model.way_start[0]):
        if box.lower[variable]:
            last_root = min(last_root, model.last_rank[variable])
            spent += network.cost[variable] if variable < sites else 0.0
        elif variable >= sites and not box.upper[variable]:
            for site in sites_of_cell(model, variable):  # or the cell would be covered
                box.upper[site] = False
    first_root = sites + 1
    for site in range(sites):
        root = model.way_start[site]
        box.upper[site] &= box.lower[site] or spent + network.cost[site] <= model.cap * (
            1 + _ROUNDING
        )
        box.upper[root] &= box.upper[site] and model.rank[site] <= last_root
        if box.upper[root]:
            first_root = min(first_root, model.rank[site])
    for site in range(sites):
        box.upper[site] &= model.rank[site] >= first_root
    for site in range(sites):
        _close_ways(model, box, site)

    weight = 0.0
    for variable in range(model.way_start[0]):
        if variable >= sites and box.upper[variable]:
            box.upper[variable] = _any_open(box, sites_of_cell(model, variable))
            weight += network.weight[variable - sites] * box.upper[variable]
        if box.lower[variable] and not box.upper[variable]:
            return -np.inf
    if (
        first_root > sites
        or spent > model.cap * (1 + _ROUNDING)
        or weight < model.floor * (1 - _ROUNDING)
    ):
        return -np.inf
    return -spent if model.cap == np.inf else weight


@inline
def _close_ways(model: Model, box: Box, site: int) -> None:
    """Close the site's ways that have no parent left, and the site itself once it has no way."""
    root = model.way_start[site]
    any_way = box.upper[root] = box.upper[root] and box.upper[site]
    for way in range(root + 1, model.way_start[site + 1]):
        if box.upper[way]:
            box.upper[way] = box.upper[site] and _any_open(box, tails_of(model, way))
            any_way |= box.upper[way]
    box.upper[site] = any_way


@inline
def _any_open(box: Box, sites: Ints) -> bool:
    for site in sites:  # noqa: SIM110 (numba compiles no generators)
        if box.upper[site]:
            return True
    return False
