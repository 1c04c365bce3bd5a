from tests.cases import corridor
from tests.ui.driving import by_label, open_app, settle


def test_a_proof_gives_every_plan_its_true_gap():
    app = open_app(corridor([9, 0, 0, 8, 8], 2), algorithm="pba")
    assert app.header[0].value == "Covers 36% of the weight with 1 sensor."
    by_label(app.button, "Prove it").click()
    settle(app)
    assert "covers more than 16. This plan is 44% short of the best." in app.info[0].value
    by_label(app.selectbox, "Algorithm").set_value("search")
    assert settle(app).header[0].value.endswith("with 2 sensors; no plan covers more.")
    by_label(app.selectbox, "Algorithm").set_value("ga")
    by_label(settle(app).button, "Show the better plan").click()
    assert "This plan achieves that" in settle(app).success[0].value


def test_a_proof_is_not_carried_over_to_another_budget():
    app = open_app(corridor([9, 0, 0, 8, 8], 2), algorithm="exact")
    assert "no plan covers more" in app.header[0].value
    by_label(app.selectbox, "Algorithm").set_value("pba")
    by_label(settle(app).slider, "Budget").set_value(3)
    assert ";" not in settle(app).header[0].value and not app.success


def test_the_second_goal_is_proved_by_its_cost():
    app = open_app(corridor([9, 0, 0, 8, 8], 2), algorithm="exact", share=0.6)
    assert "no plan for this goal costs less than 2" in app.success[0].value
