"""Rows that cut off a set of sites which falls apart, or would on one failure.

Let S be sites whose removal leaves A on one side and B on the other, and r the number of routes.

    with gateways:   r t(A) <= y(S) + r y(gateways in A or S)        if B holds the other gateways
    without:         r (t(A) + t(B) - 1) <= y(S)

t(A) is y of a site in A, or z of a cell that cannot be covered without one.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.network import cover_matrix, link_matrix
from wcsg.solvers.rules.network import RuledNetwork

_MOST_PARTS = 30
_VIOLATION = 0.05

Row = tuple[Floats, float]  # the coefficients of sites and cells, and their least sum


class Separator:
    def __init__(self, ruled: RuledNetwork) -> None:
        self._ruled, self._links = ruled, link_matrix(ruled.network)
        self._relay = ~ruled.network.pendant
        self._covering = sparse.csr_array(cover_matrix(ruled.network).T.astype(float))
        self._need = ruled.need - self._covering @ (ruled.units * ~self._relay)
        self._known: set[bytes] = set()

    def violated(self, value: Floats, level: float = 0.5) -> list[Row]:
        """Return new rows that these values of sites and cells break, around the sites above
        `level`.
        """
        chosen = (value[: len(self._relay)] > level) & self._relay
        rows = list(self._rows_without(chosen, value))
        if self._ruled.two_routes and not rows:
            for weak in self._weak_points(chosen)[:_MOST_PARTS]:
                rows += self._rows_without(chosen & (np.arange(len(chosen)) != weak), value)
        new = []
        for row, least in rows:
            key = np.flatnonzero(row).tobytes() + row[row != 0].tobytes()
            if row @ value[: len(row)] < least - _VIOLATION and key not in self._known:
                self._known.add(key)
                new.append((row, least))
        return new

    def _weak_points(self, chosen: Flags) -> list[int]:
        import networkx as nx

        sites = np.flatnonzero(chosen)
        merged = np.where(self._ruled.gateway[sites], -1, sites)
        u, v = self._links[sites][:, sites].nonzero()
        graph = nx.Graph(
            [(a, b) for a, b in np.column_stack([merged[u], merged[v]]).tolist() if a < b]
        )
        return sorted({site for site in nx.articulation_points(graph) if site >= 0})

    def _parts(self, among: Flags) -> Ints:
        """Return each site's part, or -1."""
        sites, part = np.flatnonzero(among), np.full(len(among), -1)
        if len(sites):
            part[sites] = connected_components(self._links[sites][:, sites], directed=False)[1]
        return part

    def _rows_without(self, chosen: Flags, value: Floats) -> Iterator[Row]:
        ruled, part = self._ruled, self._parts(chosen)
        served = np.isin(part, part[chosen & ruled.gateway])
        if not ruled.rooted:
            served = part == np.bincount(part[chosen], minlength=1).argmax()
        for number in np.unique(part[chosen & ~served])[:_MOST_PARTS]:
            lost = part == number
            for side, cut in self._cuts(lost, served, chosen):
                yield from self._rows(side, cut, value)

    def _cuts(self, lost: Flags, served: Flags, chosen: Flags) -> Iterator[tuple[Flags, Flags]]:
        """Yield A and S for the least separators next to the lost part, and next to the others."""
        ruled = self._ruled
        beyond = self._parts(self._relay & ~lost & ~self._beside(lost))
        anchors = (served | ruled.gateway) & (beyond >= 0)
        cut = self._beside(np.isin(beyond, beyond[anchors]) & (beyond >= 0))
        yield self._side(lost, cut), cut
        if served.any():
            near = self._side(lost, self._beside(served))
            yield near, self._beside(near)

    def _beside(self, sites: Flags) -> Flags:
        return np.asarray((self._links @ sites) & ~sites)

    def _side(self, lost: Flags, cut: Flags) -> Flags:
        part = self._parts(self._relay & ~cut)
        return np.isin(part, part[lost]) & (part >= 0)

    def _rows(self, side: Flags, cut: Flags, value: Floats) -> Iterator[Row]:
        ruled, other = self._ruled, self._relay & ~side & ~cut
        for routes in range(1, 2 + ruled.two_routes):
            row: Floats = np.append(cut, np.zeros(len(self._need))).astype(float)
            if not side.any() or not (ruled.rooted or other.any()):
                return
            row[self._witness(side, cut, routes, value)] -= routes
            if ruled.rooted:
                row[: len(cut)] += ruled.gateway * (routes * side + (routes - 1) * cut)
                yield row, 0.0
            else:
                row[self._witness(other, cut, routes, value)] -= routes
                yield row, -routes

    def _witness(self, side: Flags, cut: Flags, routes: int, value: Floats) -> int:
        """Return the variable of most value that is 1 only if the plan enters the side.

        It may also be 1 if the plan takes enough of the cut anyway. A cell goes before a site,
        since it holds for more plans.
        """
        outside = self._covering @ (self._relay & ~side & ~cut)
        in_cut = self._covering @ cut
        # Without a site of the side, the cell takes this many of the cut.
        telling = (self._need - outside >= routes) | (self._need > outside + in_cut)
        return int(
            np.where(
                np.append(side, telling),
                value[: len(side) + len(telling)] + np.append(0 * side, 1e-6 * telling),
                -1,
            ).argmax()
        )
