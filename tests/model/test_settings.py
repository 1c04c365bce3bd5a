"""A copy of the package gets one more setting, by a row and an attribute. All else must follow."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.cases import ROOT
from wcsg import InputError
from wcsg.model.settings import FIELD_SETTINGS, SHARE, rules_from, rules_in, stated

ROW = """    Setting("depth", "Depth", "Of the snow.", "length", default=2.0, since=99),\n"""
CHECKS = """
import json, wcsg
from streamlit.testing.v1 import AppTest
from wcsg.cli.main import main
from wcsg.files.link import Shared, decode_link, encode_link
from wcsg.studies.experiments import Study
from wcsg.studies.scenario import Scenario

main("generate --depth 5 -o deep.json".split())
assert wcsg.load("deep.json").depth == 5 and json.load(open("deep.json"))["version"] == 99
assert wcsg.load("deep.json") != wcsg.generate()
main("generate -o usual.json".split())
assert "depth" not in (usual := json.load(open("usual.json"))) and usual["version"] == 1
assert wcsg.load_plan(OLD_PLAN)[1].status == "optimal"

open("sites.csv", "w").write("x,y\\n1,1\\n2,2")
main("import --sites sites.csv --depth 6 -o own.json".split())
assert wcsg.load("own.json").depth == 6

assert decode_link(encode_link(Shared(Scenario.of("paper", depth=7)))).scenario.problem.depth == 7
assert Study("", "", "depth", (8,)).at(8, 1)[0].depth == 8

app = AppTest.from_string("from wcsg.ui.parts import sidebar; sidebar.show()", default_timeout=60)
next(slider for slider in app.run().slider if slider.label == "Depth").set_value(4.0)
assert app.run().session_state["session"].scenario.problem.depth == 4
"""


def insert_after(path, anchor, text):
    source = path.read_text("utf-8")
    assert source.count(anchor) == 1
    path.write_text(source.replace(anchor, anchor + text), "utf-8")


def test_a_new_setting_reaches_files_links_flags_sweeps_and_the_sidebar(tmp_path):
    shutil.copytree(ROOT / "wcsg", tmp_path / "wcsg", ignore=shutil.ignore_patterns("__pycache__"))
    model = tmp_path / "wcsg" / "model"
    insert_after(model / "settings.py", "FIELD_SETTINGS = table_of(\n", ROW)
    insert_after(model / "instance.py", "    _: KW_ONLY\n", "    depth: float = 2.0\n")
    script = f"OLD_PLAN = {str(ROOT / 'tests/fixtures/v1/plan.json')!r}\n{CHECKS}"
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()


def test_a_setting_is_named_for_flags_labels_and_headings():
    reach, mast = FIELD_SETTINGS["sensing_range"], FIELD_SETTINGS["mast_height"]
    assert (reach.flag, reach.label("m")) == ("--sensing-range", "Sensing range (m, Rs)")
    assert (reach.heading, mast.heading) == ("Sensing range", "Mast height (m)")


@pytest.mark.parametrize(
    ("name", "given", "checked"),
    [("budget", 3, 3.0), ("max_hops", 2.0, 2), ("max_hops", None, None), ("two_routes", 1, True)],
)
def test_a_value_takes_its_settings_type(name, given, checked):
    assert repr(FIELD_SETTINGS[name].checked(given)) == repr(checked)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("budget", -1, "The budget must be at least 0, not -1"),
        ("sensing_range", None, "The sensing range must be a number, not None"),
        ("frequency", 6001, "The frequency must be at most 6,000, not 6001"),
        ("max_hops", 1.5, "must be a whole number, not 1.5"),
        ("two_routes", "yes", "'two_routes' must be true or false, not 'yes'"),
    ],
)
def test_a_bad_value_is_refused_by_its_settings_name(name, value, cause):
    with pytest.raises(InputError, match=cause):
        FIELD_SETTINGS[name].checked(value)


def test_a_share_may_be_absent_but_not_zero():
    assert (SHARE.optional(None), SHARE.optional(1)) == (None, 1)
    with pytest.raises(InputError, match="share"):
        SHARE.optional(0)


def test_a_later_setting_is_stated_only_away_from_its_default():
    values = {"budget": 75, "mast_height": 2, "fade_margin": 0}
    assert stated(values) == {"budget": 75, "fade_margin": 0}
    assert rules_in({"max_hops": 0, "coverage": 1, "two_routes": False}) == {"max_hops": 0}


def test_a_misspelt_rule_does_not_pass_for_none():
    assert rules_from(None) == rules_from({"max_hops": None}) == {}
    with pytest.raises(InputError, match="There is no rule 'max_hop'"):
        rules_from({"max_hop": 3})
    with pytest.raises(InputError, match="'rules' must be an object"):
        rules_from([3])
