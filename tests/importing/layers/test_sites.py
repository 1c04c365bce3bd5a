"""The ids, costs and rules of sites."""

from tests.importing.driving import imported


def test_repeats_are_kept_told_apart_and_reported():
    instance, notes = imported("id,x,y\nA,1,1\nA,2,2\nA (2),1,1\n,4,4\nB,,\n")
    assert instance.sites.ids == ("A", "A (3)", "A (2)", "row 5")
    for report in ("'A' (2 times)", "position is repeated in row 4", "left out row 6"):
        assert report in notes


def test_costs_and_rules():
    text = "Site,X,Y,Unit cost,Required?,forbidden\na,0,0,0,yes,\nb,(1),1,€2.50,no,x\nc,2,2,,,\n"
    instance, _ = imported(text)
    sites = instance.sites
    assert (list(sites.cost), list(sites.required)) == ([0, 2.5, 1], [True, False, False])
    assert (list(sites.forbidden), sites.x[1] + instance.origin[0]) == ([False, True, False], -1)
