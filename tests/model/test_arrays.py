import hashlib
import math

import numpy as np
import pytest

from wcsg import InputError
from wcsg.model.arrays import digest_of, first, flag_column, number_column, optional_column

describe = "Entry {}".format


def test_one_value_stands_for_all_and_cannot_be_changed():
    numbers, flags = number_column(2, 3, describe), flag_column(1, 2, describe)
    assert (list(numbers), list(flags)) == ([2, 2, 2], [True, True])
    assert not numbers.flags.writeable and not flags.flags.writeable


@pytest.mark.parametrize("kind", [list, np.array])
def test_the_first_bad_entry_is_named(kind):
    with pytest.raises(InputError, match="Entry 1 must be at least 0, not -2"):
        number_column(kind([1, -2, -3]), 3, describe, 0)
    with pytest.raises(InputError, match="Entry 2 must be true or false"):
        flag_column(kind([0, 1, 2]), 3, describe)
    with pytest.raises(InputError, match="must have 3 values"):
        number_column(kind([1, 2]), 3, describe)


def test_what_is_absent_becomes_the_missing_value():
    column = optional_column([None, math.nan, math.inf, 3], 4, describe, 0, math.inf)
    assert list(column) == [math.inf, math.inf, math.inf, 3]


def test_the_first_true_entry():
    assert (first(np.array([False, True, True])), first(np.array([False]))) == (1, None)


def test_a_digest_hashes_each_part_after_its_length():
    data = b"\3\0\0\0\0\0\0\0'a'" + b"\2\0\0\0\0\0\0\0\1\0"
    expected = hashlib.blake2b(data, digest_size=12).hexdigest()
    assert digest_of("a", np.array([True, False])) == expected
