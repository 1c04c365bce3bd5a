"""Numbers, ids and the parts of a problem as a reader sees them."""

import math
import re
from collections.abc import Hashable, Sequence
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
    """Write a weight, cost or length with as many digits as a reader wants."""
    if value and abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def percent(fraction: float) -> str:
    """Write whole percent, except where that would read as nothing or as everything."""
    if 0.99 < fraction < 1 - 1e-12:
        return f"{math.floor(fraction * 1000) / 10:g}%"
    return f"{100 * fraction:.2g}%" if 0 < fraction < 0.01 else f"{fraction:.0%}"


def percent_at_most(fraction: float) -> str:
    """Write a percentage rounded up, since it stands in a promise."""
    return f"{math.ceil(round(fraction * 1000, 6)) / 10 or (0.1 if fraction > 0 else 0):g}%"


def count(number: int, noun: str) -> str:
    """Write the number with its noun, in the plural where that is called for."""
    if number != 1 and noun[-1:].isalpha() and not noun.endswith("s"):
        noun += "es" if noun.endswith(("x", "ch", "sh")) else "s"
    return f"{number:,} {noun}"


def safe_words(text: str) -> str:
    """Return a user's words without any mark that Markdown would act on."""
    return " ".join(re.sub(r"[^\w ()€£¥$+-]|_", " ", text[:60]).split())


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
