from functools import partial

import pytest

from wcsg import InputError
from wcsg.model import limits
from wcsg.model.errors import TooManyPairs


@pytest.mark.parametrize(
    ("check", "most", "error"),
    [
        (limits.check_sites, 100_000, InputError),
        (limits.check_cells, 100_000, InputError),
        (partial(limits.check_sides, 1), 2_000, InputError),
        (partial(limits.check_terrain, 1), 26_000_000, InputError),
        (limits.check_obstacles, 100_000, InputError),
        (partial(limits.check_obstacles, 1), 2_000_000, InputError),
        (limits.check_measured_links, 1_000_000, InputError),
        (limits.check_devices, 8, InputError),
        (limits.check_pairs, 10_000_000, TooManyPairs),
        (limits.check_sight_lines, 300_000_000, TooManyPairs),
        (limits.check_radio_paths, 50_000_000, TooManyPairs),
    ],
)
def test_a_limit_is_inclusive_and_its_refusal_states_it(check, most, error):
    check(most)
    with pytest.raises(error, match=f"the limit is .*{most:,}"):
        check(most + 1)
