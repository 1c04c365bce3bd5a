import math

import numpy as np
import pytest

from wcsg import InputError
from wcsg.model.errors import number, show, whole_number


def test_a_quoted_value_is_short():
    assert [show(value) for value in (0.1 + 0.2, 2.0, "a", None)] == ["0.3", "2", "'a'", "None"]
    assert show("x" * 81) == f"'{'x' * 77}...'"
    assert show(10**31) == "a number of more than 30 digits"


def test_both_ends_of_a_range_are_accepted():
    assert [repr(number(value, "X", 0, 5)) for value in (0, np.int32(5))] == ["0.0", "5.0"]
    assert repr(whole_number(3.0, "X")) == "3"


@pytest.mark.parametrize(
    ("value", "demand"),
    [
        ("3", "a number, not '3'"),
        (True, "a number, not True"),
        (math.nan, "a finite number, not nan"),
        (0, "at least 1, not 0"),
        (2001, "at most 2,000, not 2001"),
        (2.5, "a whole number, not 2.5"),
    ],
)
def test_a_refusal_names_the_demand_and_the_value(value, demand):
    with pytest.raises(InputError, match=f"^The size must be {demand}.$"):
        whole_number(value, "The size", 1, 2000)
