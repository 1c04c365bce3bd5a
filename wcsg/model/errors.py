"""The exception that bad input raises, and the checks of single values that raise it."""

import math
import numbers
import reprlib

# Sums and squares of accepted numbers stay far from overflow.
LARGEST_NUMBER = 1e15


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class Refusal(InputError):
    """A sound problem that one algorithm cannot take on, though another may."""


class TooManyPairs(InputError):
    """A problem has more links and coverage pairs, or more to trace, than the limits allow."""


def show(value: object) -> str:
    """A value as an error message quotes it: recognisable, and never long."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of more than 30 digits"
    if isinstance(value, str):
        return repr(value if len(value) <= 80 else value[:77] + "...")
    return reprlib.repr(value)


def number(
    value: object, name: str, least: float = -LARGEST_NUMBER, most: float = LARGEST_NUMBER
) -> float:
    """`value` as a float, if it is a number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {show(value)}.")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}.")
    if value < least:
        raise InputError(f"{name} must be at least {least:,.12g}, not {show(value)}.")
    if not value <= most:
        raise InputError(f"{name} must be at most {most:,.12g}, not {show(value)}.")
    return float(value)


def whole_number(value: object, name: str, least: int = 0, most: float = LARGEST_NUMBER) -> int:
    """`value` as an int, if it is a whole number from `least` to `most`."""
    checked = number(value, name, least, most)
    if not checked.is_integer():
        raise InputError(f"{name} must be a whole number, not {show(value)}.")
    return int(checked)
