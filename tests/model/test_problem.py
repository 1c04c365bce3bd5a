from dataclasses import replace

import networkx as nx
import pytest

import wcsg
from tests.cases import figure2
from tests.plans.worked import farm
from wcsg import InputError, SteinerProblem


def path(**attributes):
    """Return the graph a - b - c, with these attributes for each node."""
    graph = nx.path_graph("abc")
    for node, own in attributes.items():
        graph.nodes[node].update(own)
    return SteinerProblem.from_networkx(graph, 2)


def test_a_node_costs_one_and_a_terminal_nothing():
    problem = figure2()
    assert list(problem.cost) == [1] * 9 + [0] * 4
    assert (problem.total_weight, problem.counts_sensors) == (9 + 4 + 7 + 5, True)
    assert not path(a={"cost": 2}).counts_sensors


def test_no_plan_uses_an_edge_between_terminals_or_to_a_forbidden_node():
    only_a_to_b = [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert path(c={"forbidden": True}).adjacency.toarray().tolist() == only_a_to_b
    terminal = {"terminal": True}
    assert path(b=terminal, c=terminal).adjacency.toarray().tolist() == only_a_to_b


def test_the_gateways_are_the_uplinks_or_else_the_first_required_site():
    required = {"required": True}
    assert list(path(b=required, c=required).gateways) == [False, True, False]
    assert list(path(a={"uplink": True}, b=required).gateways) == [True, False, False]


def test_a_graph_comes_back_from_networkx_as_it_was():
    problem = replace(path(a={"one_of": "x", "uplink": True}, c={"one_of": "x"}), max_hops=1)
    assert (problem.constraints, problem.format_version) == ({"max_hops", "one_of"}, 2)
    assert SteinerProblem.from_networkx(problem.to_networkx()) == problem


def test_another_budget_makes_another_problem():
    assert figure2(5).with_budget(3) == figure2(3) != figure2(5)


@pytest.mark.parametrize(
    ("make", "digest"),
    [
        (figure2, "7a04fb44de636d37dcab311a"),
        (
            lambda: replace(path(a={"one_of": 1, "uplink": 1}, c={"one_of": 1}), max_hops=1),
            "6a5a7a042285ce64ee8f4063",
        ),
        (lambda: wcsg.reduce(farm()), "368942a4e67a0a4438b3eb82"),
    ],
)
def test_digests_stay_as_released_since_saved_proofs_hang_on_them(make, digest):
    assert make().digest == digest


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: SteinerProblem.from_networkx(nx.DiGraph(), 1), "is directed"),
        (lambda: SteinerProblem.from_networkx(nx.Graph()), "has no budget"),
        (lambda: path(b={"cost": -1}), "'cost' of node 'b' must be at least 0"),
        (lambda: path(b={"required": 1, "forbidden": 1}), "'b' is both required and forbidden"),
        (lambda: wcsg.solve("field.json"), "takes an Instance or a SteinerProblem, not str"),
    ],
)
def test_a_bad_graph_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
