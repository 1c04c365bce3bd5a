"""Numbers and yes-or-no values as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable

_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "})
_TIDY.update({0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)})  # full-width forms
_ACCOUNTING = re.compile(r"\(([\d., ]+)\)|([\d., ]+)-")  # two ways to write a negative number
_CURRENCY = re.compile(r"^[$€£¥] ?| ?[$€£¥]$")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<group>[ .,'’])(\d{2,3}(?P=group))*\d{3})"
    r"((?!(?P=group))(?P<mark>[.,])(?P<fraction>\d+))?"
)
# 1,234 is a little over one in Paris and over a thousand in London.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[+-])?(?P<d>{_PART}) ?[°º]? ?"
    rf"(?:(?<![\d.,])(?P<m>{_PART}) ?['′’]? ?(?:(?<![\d.,])(?P<s>{_PART}) ?(?:\"|″|”|'')? ?)?)?"
    r"(?P<after>[NSEW])?"
)
_YES = {"1", "1.0", "true", "t", "yes", "y", "x", "ja", "oui", "si", "sí", "wahr", "vrai", "✓"}
_NO = {"", "0", "0.0", "false", "f", "no", "n", "-", "nein", "non", "falsch", "faux"}
_BLANKS = {"", "-", "na", "n/a", "#n/a", "null", "none"}
_LONGEST = 64


class Exact(str):
    """A cell that its file typed as a number, so no locale applies to it."""

    __slots__ = ()


class Ambiguous(ValueError):
    """A number whose one mark may be a decimal point or a thousands separator."""

    REMEDY = "may have a decimal mark or a thousands separator. Set the decimal mark (--decimal)."


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def is_number(text: str) -> bool:
    try:
        to_number(text, ".")
    except ValueError:
        return False
    return True


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these values show beyond doubt, if they agree on one."""
    marks: set[str] = set()
    for raw in texts:
        text = _tidy(raw)
        if isinstance(raw, Exact) or len(text) > _LONGEST or _AMBIGUOUS.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks.update(mark for mark in ".," if mark in text)
        elif grouped := _GROUPED.fullmatch(text):
            marks.add(grouped["mark"] or {".": ",", ",": "."}.get(grouped["group"], ""))
    marks.discard("")
    return marks.pop() if len(marks) == 1 else None


def to_number(raw: str, decimal: str | None) -> float:
    """Raises Ambiguous if only `decimal` could tell and it is None, else ValueError."""
    text = _tidy(raw)
    if len(text) > _LONGEST:
        raise ValueError(raw)
    if not isinstance(raw, Exact) and (doubt := _AMBIGUOUS.fullmatch(text)):
        if decimal is None:
            raise Ambiguous(raw)
        text = text.replace(doubt["mark"], "." if doubt["mark"] == decimal else "")
    elif _PLAIN.fullmatch(text):
        text = text.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(text):
        text = f"{grouped['whole'].replace(grouped['group'], '')}.{grouped['fraction'] or 0}"
    else:
        raise ValueError(raw)
    if not math.isfinite(value := float(text)):
        raise ValueError(raw)
    return value


def to_degrees(raw: str, hemispheres: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW"."""
    text = _tidy(raw).upper()
    if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
        return to_number(raw, "," if "," in text else ".")
    angle = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if angle is None or (angle["before"] or angle["after"] or "") not in hemispheres:
        raise ValueError(raw)
    degrees, minutes, seconds = (float((angle[k] or "0").replace(",", ".")) for k in "dms")
    if max(minutes, seconds) >= 60:
        raise ValueError(raw)
    negative = angle["sign"] == "-" or (angle["before"] or angle["after"]) in ("S", "W")
    return (-1 if negative else 1) * (degrees + minutes / 60 + seconds / 3600)


def to_flag(text: str) -> bool:
    word = text.lower().replace(",", ".")
    if word not in _YES and word not in _NO and not is_blank(word):
        raise ValueError(text)
    return word in _YES


def _tidy(text: str) -> str:
    if not text.isascii() or "$" in text:
        text = _CURRENCY.sub("", text.translate(_TIDY))
    if text.endswith((")", "-")) and (negative := _ACCOUNTING.fullmatch(text)):
        return "-" + (negative[1] or negative[2]).strip()
    return text
