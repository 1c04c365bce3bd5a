import json

import pytest

import wcsg
from tests.cases import INPUTS
from wcsg.files.documents import read_document
from wcsg.importing.parsing.decoding import File


def opened(data):
    notes = []
    return read_document(File("g", data), report=notes.append)[0], " ".join(notes)


@pytest.mark.parametrize(
    ("name", "profit", "nodes", "note"),
    [
        ("capitals", 5, ("n0",), ""),
        ("hyperedge", 9, ("n0", "n1"), "1 hyperedge"),
        ("igraph", 6, ("mast", "barn"), "'name' serves as their ids"),
        ("yed", 9, ("n0", "n1"), "arrows were read as links that work both ways"),
    ],
)
def test_graphs_as_other_programs_write_them(name, profit, nodes, note):
    problem, notes = opened((INPUTS / f"{name}.graphml").read_bytes())
    result = wcsg.solve(problem, "exhaustive")
    assert (result.covered_weight, result.sensors) == (profit, nodes)
    assert note in notes if note else not notes


def test_a_graph_that_is_truly_directed_is_still_refused():
    data = (INPUTS / "igraph.graphml").read_bytes().replace(b'"undirected"', b'"directed"')
    with pytest.raises(wcsg.InputError, match="is directed"):
        opened(data)


def test_json_takes_any_case_too_and_names_what_it_does_not_use():
    nodes = [{"id": "a", "Profit": 3, "price": 2}, {"id": "b", "COST": 9, "cost": 4}]
    edges = [{"source": "a", "target": "b", "weight": 7}]
    problem, notes = opened(
        json.dumps({"graph": {"Budget": 1}, "nodes": nodes, "edges": edges}).encode()
    )
    assert (list(problem.profit), list(problem.cost), problem.budget) == ([3, 0], [1, 4], 1)
    assert (
        "nodes that were not used: 'price'" in notes
        and "edges that were not used: 'weight'" in notes
    )
