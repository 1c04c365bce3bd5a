"""Longitudes and latitudes: decimal, or with minutes and seconds, and with a hemisphere."""

import re

from wcsg.importing.parsing.numerals import LONGEST, Ambiguous, is_numeral, tidy, to_number

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[A-Z])? ?(?P<sign>[+-])?(?P<d>{_PART}) ?[°º]? ?"
    rf"(?:(?<![\d.,])(?P<m>{_PART}) ?['′’]? ?(?:(?<![\d.,])(?P<s>{_PART}) ?(?:\"|″|”|'')? ?)?)?"
    r"(?P<after>[A-Z])?"
)
# "O" is left out: it is east in German and Dutch, but west in French, Spanish and Italian.
_SIDES = {
    "N": "n north nord norte noord 北",
    "S": "s south sud sur sul süd zuid 南",
    "E": "e east est este ost oost leste 东 東",
    "W": "w west ouest oeste ovest 西",
}
_SIDE_OF = {word: side for side, words in _SIDES.items() for word in words.split()}
# Other ways to mark an angle's parts and its side, each with the usual one.
_SPELLINGS = (
    (r"(?<=\d)d ?(\d+)m ?([\d.,]+)s", r"° \1' \2"),
    (r"(?<=\d)[:-](?=\d)", " "),
    (r" ?(?:deg\b|度)", "°"),
    (r" ?(?:min\b|分)", "'"),
    (r" ?(?:sec\b|秒)", '"'),
    (r"[经經経纬緯]", ""),
    *(
        (rf"{first}\. ?{second}\.?", side)
        for first, second, side in ("\u0441шN", "юшS", "вдE", "здW")
    ),
)
# Words that name a side only in a header, as `column_names.words` gives them.
IN_HEADERS = {
    "S": {"sudliche", "southern", "selatan", "ls", "poludniowa", "guney", "zb", "ю", "южная"},
    "W": {"westliche", "western", "barat", "bb", "zachodnia", "bati", "wl", "\u0437", "западная"},
}
_LETTERS = re.compile(r"[^\W\dº]+")


def side_named(text: str, o_means: str = "") -> str | None:
    """Return the hemisphere that a word names, as N, S, E or W.

    `o_means` is what the letter O stands for, if that is known.
    """
    word = text.strip(" .").lower()
    if word == "o" and not o_means:
        raise Ambiguous("has an O, which is east in German but west in Spanish. Write E or W.")
    if text == "L":  # leste; a small l is more likely a mistyped 1
        return "E"
    return o_means if word == "o" else _SIDE_OF.get(word)


def side_letters(text: str) -> list[str]:
    """Return the words in an angle, in capitals, that may name its hemisphere."""
    return [word.upper() for word in _LETTERS.findall(_respelt(text[:LONGEST]))]


def _respelt(text: str) -> str:
    if not is_numeral(text):
        for spelling, usual in _SPELLINGS:
            text = re.sub(spelling, usual, text)
    return text


def to_angle(raw: str, sides: str, o_means: str = "") -> float:
    """Return degrees, negative in the south and west. `sides` is "NS" or "EW"."""
    text = tidy(raw)
    if len(text) > LONGEST:
        raise ValueError(raw)
    if is_numeral(text):
        return to_number(raw, "," if "," in text else ".")
    if re.fullmatch(r"\d+-\d+-\d+|\d+-\d+", text):  # without a side, more likely a date
        raise ValueError(raw)
    text = _LETTERS.sub(lambda word: side_named(word[0], o_means) or "?", _respelt(text))
    angle = _ANGLE.fullmatch(text)
    if angle is None or (angle["before"] or angle["after"] or "") not in sides:
        raise ValueError(raw)
    degrees, minutes, seconds = (float((angle[k] or "0").replace(",", ".")) for k in "dms")
    if max(minutes, seconds) >= 60:
        raise ValueError(raw)
    negative = angle["sign"] == "-" or (angle["before"] or angle["after"]) in ("S", "W")
    return (-1 if negative else 1) * (degrees + minutes / 60 + seconds / 3600)
