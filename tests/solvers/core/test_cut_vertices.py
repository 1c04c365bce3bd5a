"""The record of members and the search for cut vertices, against NetworkX."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from wcsg.compiling.decorators import kernel
from wcsg.solvers.core.cut_vertices import (
    ROOT,
    UNVISITED,
    hangs_on_parent,
    new_depth_first_tree,
    search_depth_first,
)
from wcsg.solvers.core.members import add_member, is_member, no_members, remove_member
from wcsg.solvers.core.network import network_of


@kernel
def toggle_and_search(network, members, tree, sites, roots, is_cut):
    for site in sites:
        if is_member(members, site):
            remove_member(network, members, site)
        else:
            add_member(network, members, site)
    count = search_depth_first(network, members, tree, roots)[0]
    for site in tree.visited[roots:count]:
        if tree.parent[site] != ROOT and hangs_on_parent(tree, site):
            is_cut[tree.parent[site]] = True
    return count


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_what_would_cut_members_off_from_every_root(seed):
    graph, random = nx.gnp_random_graph(30, 0.13, seed), np.random.default_rng(seed)
    roots, none = 1 + seed % 3, np.zeros(30, bool)
    links = sparse.csr_array(nx.to_scipy_sparse_array(graph))
    network = network_of(links, sparse.csr_array((30, 1)), np.arange(30.0), [1.0], none, none)
    members, tree, is_cut = no_members(network), new_depth_first_tree(network), none.copy()
    toggled = np.append(np.arange(30), random.integers(roots, 30, 10))
    tree.order[:], tree.visited[:roots] = UNVISITED, range(roots)
    count = toggle_and_search(network, members, tree, toggled, roots, is_cut)

    chosen = np.flatnonzero(np.bincount(toggled) % 2).tolist()
    assert sorted(members.sites[: members.now["size"]]) == chosen
    assert members.now["cost"] == sum(chosen)
    merged = nx.relabel_nodes(graph.subgraph(chosen), dict.fromkeys(range(roots), 0))
    reached = merged.subgraph(nx.node_connected_component(merged, 0))
    assert count == len(reached) + roots - 1
    assert set(np.flatnonzero(is_cut)) == set(nx.articulation_points(reached)) - {0}
