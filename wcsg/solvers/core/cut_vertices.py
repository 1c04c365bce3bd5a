"""Which members would split the plan if they failed, by Hopcroft and Tarjan's search."""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.model.arrays import Ints
from wcsg.solvers.core.members import Members
from wcsg.solvers.core.network import Network

ROOT = -1  # as a parent
UNVISITED, LEFT_OUT = -1, 2**31 - 1  # as an order


class DepthFirstTree(NamedTuple):
    visited: Ints  # the roots, and then the other members in the order in which they were met
    order: Ints  # each member's place in `visited`, but 0 for all roots
    low: Ints  # the least order that each member's branch links to
    parent: Ints
    next_neighbour: Ints


def new_depth_first_tree(network: Network) -> DepthFirstTree:
    return DepthFirstTree(*np.zeros((5, len(network.cost) + 1), np.int32))


@helper
def search_depth_first(
    network: Network, members: Members, tree: DepthFirstTree, roots: int
) -> tuple[int, int]:
    """Grow the tree from the first few of `visited`, which count as one root that cannot fail.

    Every member's order must be `UNVISITED` or `LEFT_OUT`. Return how many members are in the tree,
    and how many steps that took.
    """
    order, low, parent = tree.order, tree.low, tree.parent
    for root in tree.visited[:roots]:
        order[root] = tree.next_neighbour[root] = 0
    count, steps = roots, 0
    for i in range(roots):
        site = root = np.uint32(tree.visited[i])  # unsigned, which spares a check at every index
        while True:
            steps += 1
            if tree.next_neighbour[site] < members.neighbour_count[site]:
                other = members.neighbours[
                    network.link_start[site] + np.uint32(tree.next_neighbour[site])
                ]
                tree.next_neighbour[site] += 1
                if order[other] == UNVISITED:
                    order[other] = low[other] = count
                    parent[other] = ROOT if site == root else signed(site)
                    tree.visited[count], tree.next_neighbour[other] = other, 0
                    site, count = other, count + 1
                else:
                    low[site] = min(low[site], order[other])
            elif site == root:
                break
            else:
                above = root if parent[site] == ROOT else np.uint32(parent[site])
                low[above], site = min(low[above], low[site]), above
    return count, steps


@inline
def hangs_on_parent(tree: DepthFirstTree, site: int) -> bool:
    """Return whether no link leads from the member's branch to above its parent."""
    parent = tree.parent[site]
    return bool(parent == ROOT or tree.low[site] >= tree.order[parent])
