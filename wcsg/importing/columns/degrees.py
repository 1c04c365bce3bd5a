"""Places as longitude and latitude, each in one column or in several."""

import re

import numpy as np

from wcsg.importing.columns.reader import TableReader
from wcsg.importing.parsing.angles import IN_HEADERS, side_letters, side_named, to_angle
from wcsg.importing.parsing.column_names import names_degrees, words
from wcsg.importing.parsing.numerals import Misread, is_blank, to_number
from wcsg.model.arrays import Floats
from wcsg.model.errors import show

_WEST_OR_SOUTH = {"x": "W", "y": "S"}
_SIDES = {"x": "EW", "y": "NS"}
_ANGLE_WORDS = {"x": "longitude", "y": "latitude"}
# Degrees and minutes, or those and seconds, run together as at sea and in the air.
_PACKED = re.compile(r"([NSEW]?) ?(\d{2,3})([0-5]\d)((?:[0-5]\d)?)((?:\.\d+)?) ?([NSEW]?)")
_CONVENTION = {"negative", "positive", "neg", "pos", "minus", "negativ", "negativo", "negatif"}
_LOST_MARK = re.compile(r"[+-]?\d{1,3}([.,])\d{3}(\1\d{3})+")


def holds_angles(reader: TableReader) -> bool:
    named = all(names_degrees(reader.header(axis)) for axis in "xy")
    marked = {"x_side", "y_side"} <= reader.layout.columns.keys()
    return named or marked or any("°" in text for text in reader.texts("x")[:50])


def read_degrees(reader: TableReader, may_be_degrees: bool) -> Floats:
    """Return each row's longitude and latitude.

    If the user has named a flat system, `may_be_degrees` is false.
    """
    return np.column_stack([_angles(reader, axis, may_be_degrees) for axis in "xy"])


def _angles(reader: TableReader, axis: str, may_be_degrees: bool) -> Floats:
    columns, side_role = reader.layout.columns, f"{axis}_side"
    texts = reader.texts(axis) + (reader.texts(side_role) if side_role in columns else [])
    o_means = _meaning_of_o(reader, texts) if axis == "x" else "?"

    packed = may_be_degrees and _is_packed(reader, axis)

    def read(text: str) -> float:
        if packed and (parts := _PACKED.fullmatch(text)):
            text = parts.expand(r"\1\2 \3 \4\5\6" if parts[4] else r"\1\2 \3\5\6")
        if may_be_degrees and _LOST_MARK.fullmatch(text):
            raise Misread(
                "has lost its decimal mark, as happens when a spreadsheet takes the point for a "
                "thousands separator. Take the values again from where they came from."
            )
        return to_angle(text, _SIDES[axis], o_means)

    angles: Floats = reader.read(axis, read, f"is no {_ANGLE_WORDS[axis]}. Correct it.").astype(
        float
    )
    for part, per_degree in (("minutes", 60), ("seconds", 3600)):
        if f"{axis}_{part}" in columns:
            more = reader.read(
                f"{axis}_{part}", _minutes_or_seconds, f"is no number of {part} below 60."
            )
            if len(blank := reader.rows[list(map(is_blank, reader.texts(f"{axis}_{part}")))]):
                where = reader.table.places(blank.tolist())
                reader.note(f"the {part} of {_ANGLE_WORDS[axis]} are blank, and so 0, in {where}.")
            angles += np.copysign(more.astype(float) / per_degree, angles)
    if side_role not in columns:
        return angles * _sign_in_header(reader, axis, angles[reader.rows], texts)

    def side(text: str) -> str:
        found = "" if is_blank(text) else side_named(text, o_means)
        if found is None or found not in _SIDES[axis]:
            raise ValueError(text)
        return found

    sides = reader.read(side_role, side, f"is neither {' nor '.join(_SIDES[axis])}. Correct it.")
    contradicts = (sides == _SIDES[axis][0]) & (angles < 0)
    reader.reject_where(contradicts, side_role, "contradicts the minus sign. Correct one of them.")
    return np.where(sides == _WEST_OR_SOUTH[axis], -np.abs(angles), angles)


def _is_packed(reader: TableReader, axis: str) -> bool:
    """Return whether most values are degrees and minutes run together, as in 4812.5N.

    They need a hemisphere, since such numbers are otherwise metres, or have lost their point.
    """
    found = [_PACKED.fullmatch(text) for text in reader.texts(axis)]
    sided = f"{axis}_side" in reader.layout.columns
    if 2 * sum(bool(parts and (sided or parts[1] or parts[6])) for parts in found) <= len(found):
        return False
    reader.note(f"the {_ANGLE_WORDS[axis]}s were read as degrees and minutes run together.")
    return True


def _minutes_or_seconds(text: str) -> float:
    text = re.sub(r" ?(['′\"″]+|min|sec|m|s)$", "", text)
    value = 0.0 if is_blank(text) else to_number(text, "," if "," in text else ".")
    if not 0 <= value <= 60:
        raise ValueError(text)
    return value


def _meaning_of_o(reader: TableReader, texts: list[str]) -> str:
    """Return what the letter O stands for, by the column's other letter or the header's language.

    The result is "" if that is not known, and "?" if O is no hemisphere at all.
    """
    letters = {letter for text in texts for letter in side_letters(text)}
    if "O" not in letters:
        return ""
    if 4 * sum(bool(side_letters(text)) for text in texts) < len(texts):
        return "?"  # among bare numbers, it is a mistyped 0
    header_words = set(words(reader.header("x")))
    if "W" in letters or any(
        word.startswith(("lange", "laenge", "lengte")) for word in header_words
    ):
        meaning = "E"
    elif letters & {"E", "L"} or header_words & {"longitud", "longitudine"}:
        meaning = "W"
    else:
        return ""
    reader.note(f"O was read as {'east (Ost)' if meaning == 'E' else 'west (oeste, ouest)'}.")
    return meaning


def _sign_in_header(reader: TableReader, axis: str, angles: Floats, texts: list[str]) -> int:
    """Return -1 under a header such as "Longitude (W)", unless the values have their own signs."""
    header, other = reader.header(axis), words(reader.header("y" if axis == "x" else "x"))
    header_words = words(header)
    # A lone letter in front is more likely "start" or "source", and so is one that both share.
    telling = [
        w for i, w in enumerate(header_words) if w != "o" and w not in other and (i or len(w) > 1)
    ]
    sides = {side_named(word) for word in telling}
    sides |= {side for side, names in IN_HEADERS.items() if not names.isdisjoint(header_words)}
    if not header.isascii():
        sides |= {side_named(letter) for letter in header if letter in "东東西南北"}
    negative = sides & set(_SIDES[axis]) == {_WEST_OR_SOUTH[axis]}
    if not negative or (angles < 0).any() or any(map(side_letters, texts)):
        return 1
    # A rule for the signs, a datum such as W84, or one edge of a box.
    if _CONVENTION & set(header_words) or re.search(
        r"[+<]|-[ )]|[SW]\d|^(south|west)(_|lat|lo?ng?)", header, re.I
    ):
        return 1
    side = "west" if axis == "x" else "south"
    reader.note(f"{show(header)} was read as degrees {side}.")
    return -1
