"""Several networks as one, for the algorithms that know only a single tree."""

from weakref import WeakKeyDictionary

import numpy as np

from wcsg.model.problem import GraphIdentity, SteinerProblem

ROOT = "the outside"

_rooted_graphs: WeakKeyDictionary[GraphIdentity, SteinerProblem] = WeakKeyDictionary()


def rooted(graph: SteinerProblem) -> SteinerProblem:
    """Return the graph without its rules, and with a free, required root linked to every uplink.

    Required nodes that exclude each other become a required terminal that any of them covers. Nodes
    keep their numbers, and nothing here says that they exclude each other.
    """
    if not graph.has_uplinks and not graph.constraints:
        return graph
    plain = _rooted_graphs.get(graph.identity) or _rooted(graph)
    if plain.budget != graph.budget:
        plain = plain.with_budget(graph.budget)
    _rooted_graphs[graph.identity] = plain
    return plain


def _rooted(graph: SteinerProblem) -> SteinerProblem:
    size, roots = len(graph.ids), int(graph.has_uplinks)
    shared = np.bincount(graph.one_of)[graph.one_of] > 1
    groups = np.unique(graph.one_of[graph.required & shared])
    members, uplinks = np.flatnonzero(np.isin(graph.one_of, groups)), np.flatnonzero(graph.uplink)
    hooks = [
        np.column_stack([uplinks, np.full(len(uplinks), size)]),
        np.column_stack([members, size + roots + groups.searchsorted(graph.one_of[members])]),
    ]
    added = roots + len(groups)
    return SteinerProblem(
        (*graph.ids, *((ROOT, i, None) for i in range(added))),
        np.append(graph.cost, np.zeros(added)),
        np.append(graph.profit, np.zeros(added)),
        np.append(graph.terminal, np.arange(added) >= roots),
        np.append(graph.required & ~shared, np.ones(added, bool)),
        np.append(graph.forbidden, np.zeros(added, bool)),
        np.concatenate([graph.edges, *hooks], dtype=np.int32),
        graph.budget,
    )
