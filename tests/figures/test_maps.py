from dataclasses import replace

import numpy as np

import wcsg
from tests.cases import corridor
from tests.figures.reading import hovers, legend, planned, points, segments, trace
from tests.plans.worked import plan_of, street_plan, walled
from wcsg.figures.graphs import graph_view, node_positions
from wcsg.figures.maps import coverage_map, field_map
from wcsg.figures.theme import notes_of


def test_a_map_has_equal_scales_and_cells_where_the_model_puts_them():
    field = corridor([5, 0, 2], 1)
    figure = coverage_map(planned(field))
    covered, missed = (trace.z for trace in figure.data if trace.type == "heatmap")
    assert np.nan_to_num([covered, missed]).tolist() == [[[5, 0, 0]], [[0, 0, 2]]]
    assert (figure.layout.yaxis.scaleanchor, list(trace(figure, "Sensor").x)) == ("x", [0.5])


def test_a_huge_field_is_thinned_out_and_says_so():
    field = wcsg.generate(
        1, rows=1200, cols=1200, sites=30_000, transmission_range=12, sensing_range=9, budget=300
    )
    plan = planned(field)
    figure = coverage_map(plan)
    notes = " ".join(notes_of(figure))
    assert "blocks of 3 x 3" in notes and "Showing 1,000 of 29," in notes
    assert len(trace(figure, "Sensor").x) == len(plan.sensors)
    assert "Showing 20,000 of" in notes_of(graph_view(plan, node_positions(field)))[0]


def test_users_text_is_escaped_in_hovers():
    field = corridor([1], 1)
    field = replace(field, sites=wcsg.Sites(["<a href='x'>$y$</a>"], 0.5, 0.5))
    hover = trace(coverage_map(planned(field)), "Sensor").hovertext[0]
    assert hover == "&lt;a href='x'&gt;&#36;y&#36;&lt;/a&gt;"


def test_a_plans_map_has_its_sensors_links_and_cells():
    figure = coverage_map(street_plan())
    assert set(legend(figure)) == {
        *("Sensing range", "Covered cell", "Uncovered cell", "Candidate site"),
        *("Radio link", "Sensor", "Required site"),
    }
    assert hovers(figure, "Sensor") == ["s0", "s1", "s2", "s3"]
    assert segments(figure, "Radio link") == [[0.5, 1.5], [1.5, 2.5], [2.5, 3.5]]
    assert hovers(figure, "Uncovered cell") == ["cell (0, 4)<br>weight 10<br>Uncovered cell"]
    assert notes_of(figure) == ["The stronger a cell's shade, the greater its weight (2 to 10)."]


def test_a_small_map_leaves_out_ranges_and_unused_sites():
    names = legend(coverage_map(street_plan(), detail=False))
    assert "Sensor" in names and not {"Sensing range", "Candidate site"} & set(names)


def test_a_cell_behind_a_wall_is_marked_as_hidden():
    figure = coverage_map(plan_of(walled(), "a"))
    assert points(figure, "Hidden by the ground") == [(15, 5)]


def test_too_many_links_give_way_to_the_routes():
    field = corridor([1] * 30, 30, transmission_range=30)
    figure = coverage_map(plan_of(field, " ".join(field.sites.ids)))
    assert notes_of(figure) == ["Of 435 links, one route from each sensor is drawn."]  # 30 * 29 / 2
    assert len(segments(figure, "Radio link")) == 29


def test_a_field_can_be_labelled_with_ids_and_weights():
    figure = field_map(corridor([5, 0, 2.5], 1), labels=True)
    labels = [list(trace.text) for trace in figure.data if trace.name == "Label"]
    assert labels == [["s0", "s1", "s2"], ["weight 5", "weight 2.5"]]


def test_every_cell_can_be_picked_and_then_no_site():
    figure = field_map(corridor([5, 0], 1), pick="cells")
    assert hovers(figure, "Cell") == ["cell (0, 0)", "cell (0, 1)"]
    assert trace(figure, "Candidate site").hoverinfo == "skip"
