"""Graph problems as GraphML.

NetworkX is not used to read them, since it ignores a key's default, invents a node for a misspelt
edge and refuses hyperedges.
"""

import re
from collections.abc import Callable
from itertools import combinations
from typing import Any
from xml.etree.ElementTree import Element

from wcsg.files.node_link import graph_from
from wcsg.files.records import Report
from wcsg.importing.parsing.decoding import MAX_XML_ELEMENTS
from wcsg.model.errors import InputError
from wcsg.model.problem import SteinerProblem
from wcsg.model.words import count

_LITERALS = {"true": True, "false": False, "": None, "nan": None}  # igraph writes NaN for no value


def graph_from_xml(root: Element, budget: float | None, report: Report) -> SteinerProblem:
    """Read the graph by way of the node-link reader, which has the checks."""
    graph = root.find("graph")
    if graph is None:
        raise InputError("The GraphML holds no <graph>. Export it again.")
    if len(root.findall("graph")) > 1:
        report(f"Of its {len(root.findall('graph'))} graphs, only the first was read.")
    keys = [key for key in root.findall("key") if "yfiles.type" not in key.attrib]
    names = {key.get("id"): key.get("attr.name", key.get("id")) for key in keys}

    def attributes(element: Element, defaults: dict[Any, Any]) -> dict[Any, Any]:
        data = (d for d in element.findall("data") if d.get("key") in names)
        return defaults | {names[d.get("key")]: _value(d.text) for d in data}

    def defaults(scope: str) -> dict[Any, Any]:
        own = (key for key in keys if key.get("for", "all") in (scope, "all"))
        return {names[key.get("id")]: _value(key.findtext("default")) for key in own}

    nodes, node_defaults = list(graph.iter("node")), defaults("node")
    name_of = _names(nodes, next((key for key, name in names.items() if name == "name"), None))
    records = [attributes(node, node_defaults) | {"id": name_of(node.get("id"))} for node in nodes]
    if any(record["id"] != node.get("id") for record, node in zip(records, nodes, strict=True)):
        report("Its nodes are only numbered, so their attribute 'name' serves as their ids.")
        records = [record | {"name": None} for record in records]
    edges = [
        attributes(edge, {}) | {end: name_of(edge.get(end)) for end in ("source", "target")}
        for edge in graph.iter("edge")
    ]
    edges += [{"source": name_of(u), "target": name_of(v)} for u, v in _cliques(graph, report)]
    directed = graph.get("edgedefault") == "directed"
    drawn_in_yed = len(keys) < len(root.findall("key"))
    if (directed and drawn_in_yed) or graph.find(".//edge[@directed='true']") is not None:
        report("Its arrows were read as links that work both ways.")
    document = {
        "directed": directed and not drawn_in_yed,  # yEd calls every graph directed
        "graph": attributes(graph, defaults("graph")),
        "nodes": records,
        "edges": edges,
    }
    return graph_from(document, budget, report)


def _names(nodes: list[Element], key: str | None) -> Callable[[str | None], str | None]:
    """Return a function from a node's id to its name.

    igraph numbers its nodes n0, n1 and so on, and keeps their names in an attribute.
    """
    given = {
        node.get("id"): (data.text or "").strip()
        for node in nodes
        for data in node.findall("data")
        if key is not None and data.get("key") == key
    }
    numbered = all(re.fullmatch(r"n\d+", node.get("id", "")) for node in nodes)
    usable = numbered and len(set(given.values()) - {""}) == len(nodes)
    return lambda node: given.get(node, node) if usable else node


def _cliques(graph: Element, report: Report) -> list[tuple[Any, Any]]:
    """Return the edges that the graph's hyperedges stand for."""
    groups = [
        [end.get("node") for end in edge.iter("endpoint")] for edge in graph.iter("hyperedge")
    ]
    if sum(len(group) ** 2 // 2 for group in groups) > MAX_XML_ELEMENTS:
        raise InputError(f"Its hyperedges stand for over {MAX_XML_ELEMENTS:,} edges. Use fewer.")
    if groups:
        report(f"{count(len(groups), 'hyperedge')}: each was read as edges between all its nodes.")
    return [pair for group in groups for pair in combinations(group, 2)]


def _value(text: str | None) -> object:
    text = (text or "").strip()
    if text.lower() in _LITERALS:
        return _LITERALS[text.lower()]
    try:
        return float(text)
    except ValueError:
        return text
