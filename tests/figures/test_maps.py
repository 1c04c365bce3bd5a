from dataclasses import replace

import numpy as np
import pytest

import wcsg
from tests.cases import corridor
from tests.importing.driving import imported
from wcsg.figures.graphs import graph_view, node_positions
from wcsg.figures.maps import coverage_map
from wcsg.figures.streets import street_map
from wcsg.figures.theme import notes_of
from wcsg.plans.plan import Plan


def planned(instance):
    return Plan.of(instance, wcsg.solve(instance, "pba"))


def trace(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


def test_a_map_has_equal_scales_and_cells_where_the_model_puts_them():
    field = corridor([5, 0, 2], 1)
    figure = coverage_map(field, planned(field))
    covered, missed = (trace.z for trace in figure.data if trace.type == "heatmap")
    assert np.nan_to_num([covered, missed]).tolist() == [[[5, 0, 0]], [[0, 0, 2]]]
    assert (figure.layout.yaxis.scaleanchor, list(trace(figure, "Sensor").x)) == ("x", [0.5])


def test_a_huge_field_is_thinned_out_and_says_so():
    field = wcsg.generate(
        1, rows=1200, cols=1200, sites=30_000, transmission_range=12, sensing_range=9, budget=300
    )
    plan = planned(field)
    figure = coverage_map(field, plan)
    notes = " ".join(notes_of(figure))
    assert "blocks of 3 x 3" in notes and "Showing 1,000 of 29," in notes
    assert len(trace(figure, "Sensor").x) == len(plan.sensors)
    assert "Showing 20,000 of" in notes_of(graph_view(plan, node_positions(field)))[0]


def test_users_text_is_escaped_in_hovers():
    field = corridor([1], 1)
    field = replace(field, sites=wcsg.Sites(["<a href='x'>$y$</a>"], 0.5, 0.5))
    hover = trace(coverage_map(field, planned(field)), "Sensor").hovertext[0]
    assert hover == "&lt;a href='x'&gt;&#36;y&#36;&lt;/a&gt;"


def test_the_street_map_stays_in_one_piece_at_the_date_line():
    field, _ = imported("lon,lat,required\n179.999,-16.8,1\n-179.999,-16.8,1\n")
    figure = street_map(field, planned(field))
    assert abs(np.diff(trace(figure, "Sensor").lon)) == pytest.approx([0.002])
    assert figure.layout.map.center.lat == pytest.approx(-16.8, abs=0.01)
