import pytest

import wcsg
from tests.cases import corridor, figure2
from tests.ui.driving import by_label, open_app, settle, traces, upload
from wcsg.fields.generator import PATTERNS, Recipe
from wcsg.files.documents import document_bytes


def test_it_arrives_solved_and_follows_the_budget():
    app = open_app()
    assert "with 75 sensors" in app.header[0].value
    assert {"Covered cell", "Uncovered cell", "Sensor", "Radio link", "Sensing range"} < traces(app)
    by_label(app.slider, "Budget").set_value(1)
    assert "with 1 sensor" in settle(app).header[0].value


def test_a_larger_field_keeps_its_density():
    app = open_app()
    by_label(app.slider, "Size").set_value(10)
    field = settle(app).session_state["session"].scenario.problem
    assert (field.field.rows, len(field.sites), len(field.cells), field.budget) == (10, 200, 25, 19)


def test_the_smallest_size_and_back_restores_the_amounts_unless_one_was_changed():
    app = open_app(algorithm="pba")

    def amounts_at(*sides):
        for side in sides:
            by_label(app.slider, "Size").set_value(side)
            field = settle(app).session_state["session"].scenario.problem
        return field.budget, len(field.cells), len(field.sites)

    assert amounts_at(3, 7, 20) == (75, 100, 800)
    by_label(app.slider, "Budget").set_value(40)
    settle(app)
    assert amounts_at(10) == (10, 25, 200)


def test_area_makes_every_cell_critical_until_another_pattern_is_chosen():
    app = open_app(Recipe(critical_cells=60), algorithm="pba")

    def cells_after(widgets, label, value):
        by_label(widgets, label).set_value(value)
        return len(settle(app).session_state["session"].scenario.problem.cells)

    assert cells_after(app.selectbox, "Pattern", "streets") == 60
    assert cells_after(app.selectbox, "Pattern", "area") == 400
    assert cells_after(app.slider, "Size", 10) == 100
    assert cells_after(app.selectbox, "Pattern", "villages") == 15
    assert PATTERNS["villages"] in [caption.value for caption in app.sidebar.caption]


@pytest.mark.parametrize(
    ("view", "trace"), [("Graph", "Edge"), ("Tree", "Tree edge"), ("Steps", "This step's path")]
)
@pytest.mark.parametrize("source", ["paper", figure2()], ids=["field", "graph"])
def test_each_view(source, view, trace):
    app = open_app(source)
    app.session_state["view"] = app.session_state["graph-view"] = view
    assert trace in traces(settle(app))


def test_steps_give_their_reason():
    app = open_app("paper", algorithm="pba")
    app.session_state["view"] = "Steps"
    by_label(settle(app).slider, "Step").set_value(2)
    app.session_state["view"] = "Steps"
    assert "6.5, against 5.33 for cell (1, 2)" in settle(app).info[0].value


def test_a_bad_upload_keeps_the_field_before_it():
    app = open_app()
    by_label(app.segmented_control, "Source").set_value("upload")
    upload(settle(app), ("mine.json", document_bytes(corridor([3, 1], 1))))
    assert app.header[0].value.startswith("Covers 75%")
    upload(app, ("cut.json", b'{"format": "wcsg-ins'))
    assert "cut.json" in app.error[0].value and "cut off" in app.error[0].value
    assert app.header[0].value.startswith("Covers 75%")


def test_required_sites_that_cannot_be_joined_are_explained():
    app = open_app(corridor([1, 1], 2, transmission_range=0.5, required=True))
    assert app.header[0].value == "No plan is possible."
    assert "Raise the transmission range" in app.error[0].value


@pytest.mark.parametrize(
    ("algorithm", "remark"), [("pba", "small island"), ("exhaustive", "came with the link or file")]
)
def test_a_saved_plan_is_marked_as_received_only_if_it_claims_a_proof(algorithm, remark):
    field = corridor([9, 0, 8, 8, 8], 5, forbidden=[0, 1, 0, 0, 0])
    app = open_app("paper")
    by_label(app.segmented_control, "Source").set_value("upload")
    upload(settle(app), ("plan.json", document_bytes(field, wcsg.solve(field, algorithm))))
    assert remark in app.info[0].value


def test_the_gain_is_over_the_best_of_the_papers_three():
    app = open_app("reserve")
    field = app.session_state["session"].scenario.problem
    ours, *paper = (
        wcsg.solve(field, name).covered_weight for name in ("search", "pba", "gba", "ga")
    )
    assert max(paper) > paper[0]
    assert by_label(app.metric, "Against the paper").value == f"{ours / max(paper) - 1:+.0%}"
