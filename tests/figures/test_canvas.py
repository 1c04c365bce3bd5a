import numpy as np

from wcsg.figures.canvas import Canvas, marker_size, with_gaps


def test_thinning_keeps_the_order_and_says_what_it_left_out():
    canvas = Canvas(0)
    assert len(canvas.thinned(np.arange(1000), 1000, "sites")) == 1000 and not canvas.notes
    kept = list(canvas.thinned(np.arange(1500), 1000, "sites"))
    assert len(set(kept)) == 1000 and kept == sorted(kept)
    assert canvas.notes == ["Showing 1,000 of 1,500 sites."]


def test_what_is_not_drawn_gets_no_key():
    canvas, nothing = Canvas(0), np.empty((0, 2))
    canvas.points("Sensor", nothing)
    canvas.segments("Link", nothing, nothing.astype(int))
    canvas.discs("Range", nothing, 1, "red", "red")
    assert canvas.finish().data == ()


def test_a_disc_passes_through_its_four_compass_points():
    canvas = Canvas(0)
    canvas.discs("Range", np.array([[10, 20]]), 2, "red", "red")
    arcs = canvas.finish().layout.shapes[0].path.strip("MZ").split("C")
    assert [arc.split()[-1] for arc in arcs] == ["12,20", "10,22", "8,20", "10,18", "12,20"]


def test_lines_are_parted_by_gaps():
    joined = with_gaps(np.arange(8.0).reshape(2, 2, 2))
    assert np.nan_to_num(joined[:, 0], nan=-1).tolist() == [0, 2, -1, 4, 6, -1]


def test_sixteen_times_the_marks_are_half_the_size():
    assert [marker_size(count, 10) for count in (0, 80, 16 * 80, 10**6)] == [10, 10, 5, 3]
