import numpy as np
import pandas as pd
import pytest

import wcsg
from tests.cases import corridor, figure2
from tests.plans.worked import (
    farm_plan,
    meadow,
    plan_of,
    radio_meadow,
    rows,
    street,
    street_plan,
)
from wcsg import Georeference, Sites, Terrain
from wcsg.plans import reasons, tables
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan


def test_every_uncovered_cell_says_why():
    field = corridor([9, 8, 1, 1, 1], 2, forbidden=[0, 0, 0, 1, 0])
    cells = tables.cell_table(Plan.of(field, wcsg.solve(field, "pba")))
    assert list(cells.why_not) == ["", "", reasons.NO_BUDGET, reasons.UNSEEN, reasons.CUT_OFF]
    assert list(cells.covered_by) == ["s0", "s1", "", "", ""]


def test_routes_lead_to_the_gateway():
    field = corridor([4, 0, 0], 3, required=[0, 0, 1])
    sensors = tables.sensor_table(Plan.of(field, wcsg.solve(field, "pba")))
    assert sensors[["id", "hops", "relays_to", "weight_seen_alone"]].to_numpy().tolist() == [
        ["s2", 0, "", 0],
        ["s1", 1, "s2", 0],
        ["s0", 2, "s1", 4],
    ]


def test_what_two_sensors_see_is_not_seen_alone():
    # Each sensor sees its own column and the two beside it.
    table = tables.sensor_table(plan_of(street(sensing_range=1.6), "s0 s1 s2"))
    assert rows(table, "cells_seen", "weight_seen", "weight_seen_alone") == [
        [2, 5 + 3, 0],
        [2, 5 + 3, 0],
        [2, 3 + 2, 2],
    ]


def test_a_sensor_costs_its_device_and_its_site():
    assert rows(tables.sensor_table(farm_plan()), "device", "cost", "gateway", "senders") == [
        ["hub", 100, True, 3],
        ["relay", 15, False, 2],
        ["camera", 30, False, 1],
        ["camera", 30, False, 0],
    ]


def test_positions_are_in_the_users_coordinates():
    plan = plan_of(meadow(georeference=Georeference(None, 1000, 2000)), "a b")
    assert rows(tables.sensor_table(plan), "x", "y") == [[1050, 2050], [1150, 2050]]
    assert rows(tables.cell_table(plan), "row", "col", "x", "y", "weight", "covered") == [
        [0, 0, 1050, 2050, 1, True],
        [0, 1, 1150, 2050, 2, True],
        [0, 3, 1350, 2050, 5, False],
    ]


def test_a_field_on_earth_has_degrees_too():
    # Zone 33 of UTM has (500,000, 0) where the equator meets 15 degrees east.
    plan = plan_of(meadow(georeference=Georeference("EPSG:32633", 499_950, -50)), "a")
    assert rows(tables.sensor_table(plan), "longitude", "latitude")[0] == pytest.approx([15, 0])


def test_on_terrain_a_sensor_has_its_ground_and_its_mast():
    sites = Sites("ab", [50, 150], 50, required=[1, 0], height=[None, 9])
    field = meadow(sites=sites, terrain=Terrain([[10, 20, 30, 40]], 100))
    table = tables.sensor_table(plan_of(field, "a b"))
    assert rows(table, "ground_m", "mast_m") == [[10, 2], [20, 9]]


def test_a_graphs_terminals_go_by_their_ids():
    table = tables.cell_table(plan_of(figure2(), "v1 v4"))
    assert rows(table, "id", "weight", "covered_by") == [
        ["t1,1", 9, "v1"],
        ["t2,1", 4, "v4"],
        ["t2,3", 7, ""],
        ["t3,1", 5, ""],
    ]


def test_uncovered_cells_are_summed_by_reason():
    plan = plan_of(corridor([9, 2, 3, 1.5], 1, forbidden=[0, 0, 0, 1]), "s0")
    assert tables.uncovered_summary(tables.cell_table(plan)) == [
        "1 uncovered, with a weight of 1.5: no site sees it.",
        "2 uncovered, with a weight of 5: the budget ran out.",
    ]


def test_the_costliest_failure_comes_first():
    plan = plan_of(corridor([2, 3, 6], 3), "s0 s1 s2")
    assert rows(tables.failure_table(plan, failures_of(plan))) == [
        ["s2", 6, False],
        ["s1", 2 + 3, True],
        ["s0", 2, False],
    ]


def test_a_plan_as_one_row():
    plan = farm_plan()
    figures = tables.plan_totals(plan.problem, plan.result)
    assert figures == {"weight": 10, "share": 0.5, "sensors": 4, "cost": 175}


def test_the_settings_leave_out_what_plays_no_part():
    assert tables.settings_of(street_plan(seed=7)) == {
        "Result": "Covers 50% of the weight with 4 sensors.",
        "Rows": 1,
        "Columns": 5,
        "Cell size": 1,
        "Sensing range": 0.75,
        "Transmission range": 1,
        "Budget": 4,
        "Algorithm": "Profit-based (PBA)",
        "Seed": 7,
    }
    settings = tables.settings_of(street_plan(share=0.5))
    assert settings["Share to cover"] == 0.5 and "Budget" not in settings


def test_the_settings_add_up_a_link_budget():
    field = radio_meadow(max_path_loss=None, power=0, sensitivity=-90, max_hops=2)
    expected = {
        "Frequency (MHz)": 1000,
        "Transmit power (dBm)": 0,
        "Fade margin (dB)": 10,
        "Most path loss (dB)": 0 + 90 - 10,
        "Most hops": 2,
        "Unit of length": "m",
    }
    assert expected.items() <= tables.settings_of(plan_of(field, "a")).items()


def test_a_table_of_plans_in_words():
    plans = pd.DataFrame(
        {
            "status": ["optimal", "unknown"],
            "weight": [1234.5, 0],
            "share": [0.996, 0],
            "sensors": [3, 0],
            "cost": [2000, 0],
            "seconds": [0.12345, 2],
            "gap": [0.125, np.nan],
            "goal": [0.8, np.nan],
        }
    )
    assert rows(tables.as_text(plans)) == [
        ["proved best", "1,234.5", "99.6%", 3, "2,000", "0.123", "12.5%", "cheapest for 80%"],
        ["no plan found", "0", "0%", 0, "0", "2.000", "", ""],
    ]
    assert "cost" not in tables.as_text(plans.assign(cost=plans.sensors))


def test_column_names_read_as_words_with_units():
    table = tables.titled(pd.DataFrame(columns=["x", "relays_to", "mast_m", "path_loss_db"]))
    assert list(table.columns) == ["x", "Relays to", "Mast (m)", "Path loss (dB)"]
