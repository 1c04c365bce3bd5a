from hypothesis import given
from hypothesis import strategies as st

import wcsg
from tests.files.mutations import check, samples
from tests.importing.driving import imported
from wcsg.files.link import decode_link


def test_a_damaged_file_or_link_opens_or_is_refused_but_never_crashes():
    everything = samples()
    opened = [check(everything, seed) for seed in range(2000)]
    assert 100 < sum(opened) < 1900


@given(st.text())
def test_any_text_as_a_link_is_refused(text):
    try:
        decode_link("1." + text)
    except wcsg.InputError:
        return
    raise AssertionError(text)


@given(
    st.lists(st.tuples(st.integers(0, 99_999), st.integers(0, 99_999)), min_size=2, max_size=8),
    st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), (" ", ","), ("|", ".")]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.permutations(range(3)),
)
def test_any_dialect_gives_the_same_sites(points, dialect, encoding, newline, order):
    delimiter, mark = dialect
    rows = [("id", "x", "y")]
    rows += [
        (f"0{i}é", *(f"{v / 100:.2f}".replace(".", mark) for v in p)) for i, p in enumerate(points)
    ]
    text = newline.join(delimiter.join(row[i] for i in order) for row in rows)
    instance, _ = imported(text.encode(encoding), cell_size=50)
    assert instance.sites.ids == tuple(row[0] for row in rows[1:])
    assert ((instance.sites.points + instance.origin) * 100).round().tolist() == list(
        map(list, points)
    )
