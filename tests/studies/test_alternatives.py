import pytest

import wcsg
from tests.cases import corridor
from tests.plans.worked import plan_of, result_of, rows, street, street_plan
from wcsg.physics.verify import verify
from wcsg.plans.plan import Plan
from wcsg.studies.alternatives import alternatives, alternatives_table, shared_sensors


@pytest.mark.parametrize("share", [None, 0.5])
def test_alternatives_differ_and_are_nearly_as_good(share):
    field = wcsg.generate(2, sites=1400)
    best = wcsg.solve(field, share=share)
    others = list(alternatives(Plan.of(field, best)))
    assert 2 <= len(others) <= 3
    for i, other in enumerate(others):
        assert verify(field, other.placements, within_budget=not share).cost <= 1.1 * best.cost
        assert other.covered_weight >= 0.9 * best.covered_weight and other.status == "feasible"
        for earlier in (best, *others[:i]):
            assert len(set(other.sensors) & set(earlier.sensors)) <= 0.6 * len(other.sensors)


def test_an_alternative_is_within_a_tenth_and_claims_no_proof():
    plan = plan_of(corridor([10, 0, 9.5, 0, 8.5], 1), "s0", status="optimal", upper_bound=10)
    (other,) = alternatives(plan)
    assert (other.sensors, other.status, other.gap) == (("s2",), "feasible", None)


def test_required_sensors_have_no_alternative():
    assert list(alternatives(plan_of(street(), "s0"))) == []


def test_only_optional_sensors_count_as_shared():
    small = plan_of(street(), "s0 s1")
    assert shared_sensors(small, street_plan().result) == pytest.approx(1 / 3)
    assert shared_sensors(street_plan(), small.result) == 1


def test_the_table_says_how_much_each_alternative_shares():
    field = corridor([5, 3, 4, 8], 2)
    others = [result_of(field, "s1 s2"), result_of(field, "s0 s1")]
    table = alternatives_table(plan_of(field, "s2 s3"), others)
    assert list(table.columns) == ["weight", "share", "sensors", "cost", "shared"]
    assert rows(table) == [[7, 0.35, 2, 2, 0.5], [8, 0.4, 2, 2, 0]]
