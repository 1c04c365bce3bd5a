"""Numbers, ids and the parts of a problem as a reader sees them."""

import math
from collections.abc import Hashable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import NamedTuple

import numpy as np


class Vocabulary(NamedTuple):
    """What the parts of a problem are called: a field's words differ from a graph's."""

    sensor: str
    cell: str
    weight: str
    chosen: str  # a legend's entry for what a plan has chosen
    best_target: str


FIELD_WORDS = Vocabulary("sensor", "cell", "weight", "Sensor", "heaviest cell")
GRAPH_WORDS = Vocabulary("node", "terminal", "profit", "Chosen node", "most profitable target")


def amount(value: float) -> str:
    """Write a weight, cost or length with two decimals, or below 1 with three digits."""
    return _decimal(value, _places(value))


def amount_rounded_up(value: float, digits: int | None = None) -> str:
    """Write an upper bound or a least setting, which rounding down would make untrue.

    `digits` is the number of significant digits, in place of those of `amount`.
    """
    places = _places(value) if digits is None else _places_for_digits(value, digits)
    return _decimal(value, places, ROUND_CEILING)


def amount_rounded_down(value: float) -> str:
    """Write a lower bound, which rounding up would make untrue."""
    return _decimal(value, _places(value), ROUND_FLOOR)


def _places(value: float) -> int:
    return _places_for_digits(value, 3) if abs(value) < 1 else 2


def _places_for_digits(value: float, digits: int) -> int:
    """Return the number of decimal places that shows this many significant digits."""
    return max(0, digits - 1 - Decimal(float(value)).adjusted())


def _decimal(value: float, places: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """Write a number without an exponent and without zeros at the end of its decimals."""
    if rounding != ROUND_HALF_EVEN and math.isfinite(value):
        # The last digits of a sum are noise: 0.1 + 0.2 must not be rounded up to 0.301.
        scaled = Decimal(f"{value:.14g}").scaleb(places)
        value = float(scaled.to_integral_value(rounding).scaleb(-places))
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(fraction: float) -> str:
    """Write whole percent, except where that would read as nothing or as everything."""
    if 0.99 < fraction < 1 - 1e-12:
        return f"{math.floor(fraction * 1000) / 10:g}%"
    places = _places_for_digits(100 * fraction, 2) if 0 < fraction < 0.01 else 0
    return f"{_decimal(100 * fraction, places)}%"


def percent_at_most(fraction: float) -> str:
    """Write a percentage rounded up, since it stands in a promise."""
    tenths = math.ceil(round(fraction * 1000, 6))
    if fraction > 0:
        tenths = max(tenths, 1)
    return f"{_decimal(tenths / 10, 1)}%"


def count(number: int, noun: str) -> str:
    """Write the number with its noun, in the plural where that is called for.

    The noun must be one of wcsg's own. A user's name has no known plural.
    """
    if number != 1 and noun[-1:].isalpha() and not noun.endswith("s"):
        noun += "es" if noun.endswith(("x", "ch", "sh")) else "s"
    return f"{number:,} {noun}"


def listing(items: Sequence[str], most: int) -> str:
    """Join at most this many items, as in "a, b and 3 more"."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def label(node: Hashable) -> str:
    """Return a node's id as text."""
    node = plain_id(node)
    if isinstance(node, tuple) and len(node) == 2:
        if all(isinstance(part, str) for part in node):  # a site and a device
            return f"{node[0]} ({node[1]})"
        return f"cell ({node[0]}, {node[1]})"
    return str(node)


def plain_id(node: Hashable) -> Hashable:
    """Return an equal id of Python's own types, as JSON can hold it."""
    if isinstance(node, tuple):
        return tuple(map(plain_id, node))
    return node.item() if isinstance(node, np.generic) else node
