from tests.cases import corridor, figure2
from tests.figures.reading import axis_titles, hovers, legend, points, segments, trace
from tests.plans.worked import plan_of, street, street_plan
from wcsg import Step
from wcsg.figures.graphs import graph_view, node_positions, step_view, tree_view
from wcsg.plans.plan import Plan


def test_a_graph_picks_out_the_plans_tree():
    figure = graph_view(plan_of(figure2(), "v1 v4"), node_positions(figure2()))
    assert hovers(figure, "Chosen node") == ["v1<br>cost 1, profit 0", "v4<br>cost 1, profit 0"]
    assert trace(figure, "Terminal in the tree").text == ("t1,1<br>9", "t2,1<br>4")
    assert trace(figure, "Terminal left out").text == ("t2,3<br>7", "t3,1<br>5")
    assert (len(segments(figure, "Edge")), len(segments(figure, "Tree edge"))) == (13 + 4, 3)


def test_without_a_plan_nothing_is_called_left_out():
    figure = graph_view(Plan.empty(figure2()), node_positions(figure2()))
    assert legend(figure) == ["Edge", "Node", "Terminal"]


def test_a_tree_has_a_level_for_each_hop():
    figure = tree_view(street_plan())
    assert [y for _, y in points(figure, "Sensor")] == [0, 1, 2, 3]
    assert [y for _, y in points(figure, "Terminal in the tree")] == [1, 2, 4]
    assert points(figure, "Required") == [(1.5, 0)]  # in the middle of its three leaves
    assert axis_titles(figure)[1] == "Hops from the root"


def test_two_gateways_are_two_trees():
    figure = tree_view(plan_of(corridor([1, 0, 1], 2, uplink=[1, 0, 1]), "s0 s2"))
    assert points(figure, "Gateway") == [(0.5, 0), (1.5, 0)]
    assert axis_titles(figure)[1] == "Hops from a gateway"


def test_a_step_shows_the_tree_so_far_and_its_own_path():
    steps = (
        Step("start", (0, 0), ("s0",), 1, 1, 5),
        Step("path", (0, 1), ("s0", "s1"), 1, 2, 8),
        Step("too_costly", (0, 4), ("s1", "s2", "s3", "s4"), 3, 2, 8),
    )
    plan = plan_of(street(), "s0 s1", steps=steps)
    first, second, last = (step_view(plan, street().node_points, number) for number in range(3))
    sensors = [trace(figure, "Sensor").text for figure in (first, second, last)]
    assert sensors == [("s0",), ("s0", "s1"), ("s0", "s1")]
    assert trace(first, "Terminal in the tree").text == ("(0, 0)<br>5",)
    assert points(second, "This step's target") == [(1.5, 0.5)]
    assert "This step's path" in legend(second) and "Path over the budget" in legend(last)
