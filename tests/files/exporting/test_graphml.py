import networkx as nx

from tests.plans.worked import farm_plan
from wcsg.files.exporting.graphml import graph_graphml


def test_with_devices_each_node_lies_at_its_site():
    nodes = nx.parse_graphml(graph_graphml(farm_plan()).decode()).nodes
    names = ("s0 (hub)", "s3 (camera)", "s3 (relay)", "cell (0, 4)")
    assert [nodes[name]["x"] for name in names] == [0.5, 3.5, 3.5, 4.5]
    assert {y for _, y in nodes(data="y")} == {0.5}
