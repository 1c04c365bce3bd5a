import numpy as np
import pytest
from scipy.spatial import KDTree

import wcsg
from wcsg.studies.examples import EXAMPLES, example


def test_the_defaults_are_the_papers():
    field = wcsg.generate(seed=3)
    assert (field.field.rows, len(field.sites), len(field.cells), field.budget) == (
        20,
        800,
        100,
        75,
    )
    assert (field.sensing_range, field.transmission_range) == (2**0.5, 1)
    assert set(field.cells.weight) <= set(range(1, 101))
    assert field == wcsg.generate(seed=3) != wcsg.generate(seed=4)


def test_asking_for_more_keeps_what_was_there():
    few, many = wcsg.generate(5), wcsg.generate(5, critical_cells=150, sites=900)
    assert set(few.cells.ids) < set(many.cells.ids)
    assert (few.sites.points == many.sites.points[:800]).all()


@pytest.mark.parametrize("pattern", ["clustered", "corridor"])
def test_patterns_gather_the_critical_cells(pattern):
    def spacing(name):
        centres = wcsg.generate(2, rows=40, cols=40, pattern=name).cell_centres
        return KDTree(centres).query(centres, k=5)[0].mean()

    assert spacing(pattern) < 0.7 * spacing("uniform")


def test_sites_on_centres_take_each_cell_once():
    sites = wcsg.generate(placement="centres", cell_size=2).sites
    assert len(np.unique(sites.points, axis=0)) == len(sites) == 400
    assert (sites.points % 2 == 1).all()


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_worthwhile_plan(name):
    assert wcsg.solve(example(name)).covered_weight > example(name).total_weight / 2
