import numpy as np
import pytest

from wcsg.model import words


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (100, "100"),
        (2.5, "2.5"),
        (1234.567, "1,234.57"),
        (999.999, "1,000"),
        (0.012345, "0.0123"),
        (-1500, "-1,500"),
    ],
)
def test_an_amount_has_two_decimals_or_three_digits(value, text):
    assert words.amount(value) == text


def test_a_percentage_never_rounds_to_nothing_or_everything():
    assert [words.percent(f) for f in (0, 0.001, 0.574, 1)] == ["0%", "0.1%", "57%", "100%"]
    assert [words.percent(f) for f in (0.00004, 0.99, 0.99999)] == ["0.004%", "99%", "99.9%"]
    assert words.percent(1 - 1e-15) == "100%"


def test_a_promised_percentage_is_rounded_up():
    fractions = (0, 1e-15, 0.0101, 0.07, 1 / 3, 2)
    texts = [words.percent_at_most(fraction) for fraction in fractions]
    assert texts == ["0%", "0.1%", "1.1%", "7%", "33.4%", "200%"]


@pytest.mark.parametrize(
    ("number", "noun", "text"),
    [
        (1, "hop", "1 hop"),
        (0, "hop", "0 hops"),
        (1200, "site", "1,200 sites"),
        (2, "box", "2 boxes"),
        (2, "switch", "2 switches"),
        (2, "cameras", "2 cameras"),
        (2, "ESP32", "2 ESP32"),
    ],
)
def test_a_count_has_its_plural(number, noun, text):
    assert words.count(number, noun) == text


def test_a_long_list_counts_the_rest():
    assert [words.listing("abcde", most) for most in (2, 5)] == ["a, b and 3 more", "a, b, c, d, e"]


def test_an_id_is_labelled_by_its_kind():
    labels = [words.label(node) for node in ("a", np.int64(7), (np.int64(2), 3), ("a", "hub"))]
    assert labels == ["a", "7", "cell (2, 3)", "a (hub)"]
    assert repr(words.plain_id((np.int64(2), (np.str_("a"),)))) == "(2, ('a',))"


def test_no_number_has_an_exponent():
    assert words.amount(1.234e-7) == "0.000000123"
    assert [words.percent(f) for f in (1.23e-8, 99_999)] == ["0.0000012%", "9,999,900%"]
    assert words.percent_at_most(99_999) == "9,999,900%"


@pytest.mark.parametrize(
    ("value", "down", "up"),
    [
        (100.004, "100", "100.01"),
        (99.996, "99.99", "100"),
        (0.70711, "0.707", "0.708"),
        (0.1 + 0.2, "0.3", "0.3"),
        (0, "0", "0"),
        (1e15, "1,000,000,000,000,000", "1,000,000,000,000,000"),
    ],
)
def test_bounds_are_rounded_outwards(value, down, up):
    assert (words.amount_rounded_down(value), words.amount_rounded_up(value)) == (down, up)
