from dataclasses import replace

import pandas as pd
import pytest

import wcsg
from tests.cases import corridor


def test_the_ending_picks_the_format(tmp_path):
    field = corridor([1, 2, 4], 2)
    result = wcsg.solve(field)
    for name in ("plan.json", "sensors.csv", "report.html"):
        wcsg.export(field, result, tmp_path / name)
    assert wcsg.load_plan(tmp_path / "plan.json")[1].sensors == ("s1", "s2")
    assert sorted(pd.read_csv(tmp_path / "sensors.csv").id) == ["s1", "s2"]
    assert "<h1>Covers 86% of the weight" in (tmp_path / "report.html").read_text("utf-8")


def test_a_plan_that_could_not_be_opened_again_is_not_written(tmp_path):
    field = corridor([1, 2, 4], 2)
    with pytest.raises(wcsg.InputError, match="over the budget"):
        wcsg.export(replace(field, budget=1), wcsg.solve(field), tmp_path / "plan.json")
    assert not list(tmp_path.iterdir())


def test_a_map_of_a_field_that_is_not_on_earth_names_pythons_own_remedy(tmp_path):
    field = wcsg.generate(1, rows=3, cols=3, sites=9, critical_cells=4)
    with pytest.raises(wcsg.InputError, match=r"latitude or with crs=\.\.\., or export it as CSV"):
        wcsg.export(field, wcsg.solve(field, "pba"), tmp_path / "plan.kml")
