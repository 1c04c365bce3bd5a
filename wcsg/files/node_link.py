"""Graph problems as NetworkX node-link JSON."""

from collections.abc import Hashable
from typing import Any

from wcsg.files.records import checked_id, entry, typed_entry
from wcsg.model import limits
from wcsg.model.errors import InputError, show
from wcsg.model.problem import SteinerProblem


def node_id(value: object, where: str) -> Hashable:
    """JSON has no tuples, so NetworkX writes them as lists."""
    if isinstance(value, list):
        return tuple(checked_id(part, where) for part in value)
    return checked_id(value, where)


def graph_from(document: Any, budget: float | None = None) -> SteinerProblem:
    # NetworkX's own reader would invent a node for a misspelt edge, and merge repeated ids.
    import networkx as nx

    nodes = typed_entry(document, "nodes", list, "The graph")
    edges = typed_entry(document, "links" if "links" in document else "edges", list, "The graph")
    limits.check_sites(len(nodes) - limits.MAX_CELLS)
    graph = nx.DiGraph() if document.get("directed") else nx.Graph()
    if isinstance(document.get("graph"), dict):
        graph.graph["budget"] = document["graph"].get("budget")
    for i, record in enumerate(nodes, 1):
        node = node_id(entry(record, "id", f"Node number {i}"), f"node number {i}")
        if node in graph:
            raise InputError(f"The node id {show(node)} appears twice. Give each node its own.")
        graph.add_nodes_from([(node, {k: v for k, v in record.items() if v is not None})])
    for i, record in enumerate(edges, 1):
        where = f"Edge number {i}"
        ends = [node_id(entry(record, key, where), where.lower()) for key in ("source", "target")]
        for end in ends:
            if end not in graph:
                raise InputError(f"{where} ends at {show(end)}, which is not a node. Add the node.")
        graph.add_edge(*ends)
    return SteinerProblem.from_networkx(graph, budget)


def graph_document(problem: SteinerProblem) -> dict[str, Any]:
    import networkx as nx

    return dict(nx.node_link_data(problem.to_networkx(), edges="edges"))
