import pandas as pd
import pytest
import shapely

from tests.cases import corridor
from tests.importing.driving import sample
from tests.importing.writing import (
    geopackage,
    shapefile,
)
from tests.ui.driving import by_label, open_app, settle, traces, upload
from wcsg import InputError
from wcsg.importing.templates import TEMPLATES
from wcsg.ui.screens.field.editor import with_cells, with_sites
from wcsg.ui.screens.field.tools import Brush, apply_tool

SITES, TARGETS = ((name, TEMPLATES[name].encode()) for name in ("sites.csv", "targets.csv"))


def problem_of(app):
    return app.session_state["session"].scenario.problem


def test_nothing_changes_until_the_columns_are_corrected_and_accepted():
    app = open_app("paper", "field")
    upload(app, ("posts.csv", b"post,left,up\na,1,2\nb,9,4\n"), label="File of sites")
    assert "not clear where the rows are" in app.error[0].value
    by_label(app.selectbox, "x or").set_value(1)
    by_label(settle(app).selectbox, "y or").set_value(2)
    by_label(settle(app).number_input, "Cell size").set_value(1.0)
    assert "4 x 9 cells" in settle(app).main.text[0].value
    assert len(problem_of(app).sites) == 9
    by_label(app.button, "Use this field").click()
    assert problem_of(settle(app)).sites.points.tolist() == [[1, 2], [9, 4]]


@pytest.mark.parametrize("files", [(SITES, TARGETS), (TARGETS, SITES)])
def test_the_sidebar_tells_sites_from_targets(files):
    app = open_app("paper")
    by_label(app.segmented_control, "Source").set_value("upload")
    instance = problem_of(upload(settle(app), *files))
    assert (len(instance.sites), instance.total_weight) == (5, 17)
    assert by_label(app.toggle, "Street map").value is False


def test_the_map_tools():
    field = corridor([1, 0, 3], 2)
    box = {"box": [{"x": [2.9, 1.1], "y": [0, 1]}], "lasso": [], "points": []}
    lasso = {"box": [], "lasso": [{"x": [0, 1.4, 0], "y": [0, 0.5, 1]}], "points": []}
    click = {"box": [], "lasso": [], "points": [{"x": 1.5, "y": 0.5}]}
    assert list(apply_tool(field, "Set weight", Brush(7), box).cells.weight) == [1, 7, 7]
    assert apply_tool(field, "Set weight", Brush(), lasso).cells.ids == ((0, 2),)
    required = apply_tool(field, "Require", Brush(), box)
    sites = apply_tool(required, "Forbid", Brush(), click).sites
    assert (list(sites.required), list(sites.forbidden)) == ([0, 0, 1], [0, 1, 0])
    fewer = apply_tool(field, "Remove sites", Brush(), click)
    assert apply_tool(fewer, "Add sites", Brush(), box).sites.ids == ("s0", "s2", "new 1")


def test_new_table_rows_get_defaults_and_half_rows_are_refused():
    field = corridor([1, 0], 2)
    sites = pd.DataFrame({"id": ["s0", None], "x": [0.5, 2], "y": [0.5, 1], "cost": [3, None]})
    sites = sites.assign(required=[True, None], forbidden=None)
    cells = pd.DataFrame({"row": [0, 0], "col": [0, 1], "weight": [0, None]})
    edited = with_cells(with_sites(field, sites), cells)
    assert (edited.sites.ids, list(edited.sites.cost), edited.cells.ids) == (
        ("s0", "new 1"),
        [3, 1],
        ((0, 1),),
    )
    with pytest.raises(InputError, match="lacks its x or y"):
        with_sites(field, sites.assign(y=[1, None]))


def test_bad_rows_are_left_out_with_one_click():
    app = upload(
        open_app("paper", "field"), ("s.csv", sample("null_near.csv")), label="File of sites"
    )
    assert "row 4" in app.warning[0].value and "--" not in app.warning[0].value
    by_label(app.button, "Go on without these rows").click()
    assert "and 4 sites" in settle(app).main.text[0].value


@pytest.mark.parametrize(
    ("button", "sites"), [("Go on without these rows", 20), ("Keep these rows", 21)]
)
def test_the_sidebar_asks_about_a_stray_before_it_plans(button, sites):
    app = open_app("paper", algorithm="pba")
    by_label(app.segmented_control, "Source").set_value("upload")
    assert len(problem_of(upload(settle(app), ("s.csv", sample("stray.csv")))).sites) == 9
    by_label(app.button, button).click()
    assert len(problem_of(settle(app)).sites) == sites and not app.sidebar.warning


def test_a_shapefiles_files_are_uploaded_together_and_ranges_stay_guesses_until_set():
    app = open_app("paper", algorithm="pba")
    by_label(app.segmented_control, "Source").set_value("upload")
    files = shapefile(list(shapely.points([5e5, 500_050], 5e6)), "EPSG:32633", id=["a", "b"])
    assert problem_of(upload(settle(app), *sorted(files.items()))).sites.ids == ("a", "b")
    for label in ("Sensing range", "Transmission range"):
        assert any("not any hardware" in box.value for box in app.info)
        by_label(app.slider, label).set_value(57.0)
        settle(app)
    assert not any("not any hardware" in box.value for box in app.info)


def test_a_study_area_from_a_layer_of_choice():
    layers = {
        name: ([shapely.box(0, 0, side, side)], {"n": [1]}) for name, side in (("a", 20), ("b", 40))
    }
    app = upload(open_app("paper", "field"), ("m.gpkg", geopackage(**layers)), label="File of area")
    assert "40 x 40 cells of 0.5," in app.main.text[0].value and "Study area" in traces(app)
    by_label(app.selectbox, "Layer").set_value("b")
    assert "40 x 40 cells of 1," in settle(app).main.text[0].value


def test_remedies_are_named_by_their_controls():
    app = open_app("paper", "field")
    upload(app, ("s.csv", b"lon,lat\n35.11,139.21\n35.2,139.3\n"), label="File of sites")
    said = app.error[0].value.replace("\\", "")
    assert "Swap x and y (under Sites, Correct the columns)" in said
    assert "say so ('These are plain units' under Coordinates)" in said
    upload(app, ("t.csv", b"x,y\n35.11,139.21\n35.2,139.3\n"), label="File of sites")
    assert "('Longitude and latitude' under Coordinates)" in app.main.text[0].value
