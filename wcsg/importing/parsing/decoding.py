"""The one place where a file's bytes become text, JSON or XML."""

import codecs
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import errors

from defusedxml import DefusedXmlException, ElementTree

from wcsg.model.errors import InputError, Message, show
from wcsg.model.limits import MAX_FILE_BYTES

MAX_NESTING = 64
MAX_XML_ELEMENTS = 2_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNBOUND_PREFIX = errors.codes[errors.XML_ERROR_UNBOUND_PREFIX]
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


@dataclass(frozen=True)
class File:
    """A file's name and content, from a disk or an upload."""

    name: str
    data: bytes
    encoding: str | None = None  # for text that is not Unicode; guessed if not given
    sidecars: Mapping[str, bytes] = field(default_factory=dict)  # by ending, such as ".prj"

    def __post_init__(self) -> None:
        if len(self.data) > MAX_FILE_BYTES:
            raise InputError(
                f"{self.name} is over the limit of {MAX_FILE_BYTES >> 20} MB. "
                "Remove what is not needed, or split the area."
            )
        if not self.data.strip():
            raise InputError(f"{self.name} is empty. Check that it was saved completely.")

    @classmethod
    def at(cls, path: str | os.PathLike[str], encoding: str | None = None) -> "File":
        try:
            with Path(path).open("rb") as stream:
                return cls(Path(path).name, stream.read(MAX_FILE_BYTES + 1), encoding)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


@contextmanager
def naming_file(name: str) -> Iterator[None]:
    """Put the file's name before any InputError that does not have it."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(name):
            error.message = Message(f"{name}: ", error.message)
        raise


def decode(file: File) -> tuple[str, str]:
    """Return the file's text, and the code page if one had to be guessed."""
    data, guessed = file.data, ""
    encoding = _unicode_encoding(data)
    if encoding is None:
        declared = _DECLARED_ENCODING.match(data)
        encoding = file.encoding or (declared[1].decode() if declared else None)
    if encoding is None or (encoding.lower() == "utf-8" and not _is_utf8(data)):
        salvaged = data.decode(errors="replace")
        if 2 * salvaged.count("\ufffd") < len(re.findall("[^\0-\x7f\ufffd]", salvaged[:500_000])):
            return salvaged.replace("\ufeff", ""), "UTF-8, with \ufffd for its stray bytes"
        encoding = guessed = _guess_code_page(data)
    try:
        text = data.decode(encoding)
    except (ValueError, LookupError):
        raise InputError(
            f"The text cannot be read as {show(encoding)}. Save the file as UTF-8."
        ) from None
    if "\0" in text.rstrip("\0"):
        raise InputError(
            "This is not a text file, nor any format that wcsg reads. Save it as CSV, xlsx, "
            "GeoJSON, GeoPackage or GeoTIFF."
        )
    return text.replace("\ufeff", "").rstrip("\0\x1a"), guessed


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[0::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return "utf-8" if _is_utf8(data) else None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _guess_code_page(data: bytes) -> str:
    """Return Windows' Western page if it reads well, and else ask a detector.

    Detectors stumble on a file with only a few accented names.
    """
    from charset_normalizer import from_bytes

    lines = _accented_lines(data)
    words = re.findall(rb"[A-Za-z\x80-\xff]+", lines)
    sample = b" ".join(word for word in words if not word.isascii())
    western = sample.decode("cp1252", "replace")
    # Other scripts show as runs of accents, and other Latin pages as symbols inside words.
    odd = r"[^\x00-\x7f]{4}|\ufffd|[A-Za-z][^\w\s’´°–—·]+[A-Za-z]|[a-z][³¹ŠŒŽŸ][a-z]"
    if not re.search(odd, western):
        return "cp1252"
    pages = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman"]
    best = from_bytes(lines, cp_isolation=[*pages, "cp932", "gb18030", "big5", "cp949"]).best()
    return best.encoding if best else "latin-1"


def _accented_lines(data: bytes) -> bytes:
    lines = (line[:300] for line in data.split(b"\n") if not line.isascii())
    return b"\n".join(islice(lines, 500))


def parse_json(text: str) -> Any:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        remedy = "It looks cut off: save or send it again." if cut else "Correct it there."
        raise InputError(
            f"This is not valid JSON: {error.msg.removesuffix(' at').lower()} at line "
            f"{error.lineno}, column {error.colno}. {remedy}"
        ) from None
    except RecursionError:
        raise _too_deep() from None
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits. Correct it.") from None
    if re.search(r"\\u[dD][89a-fA-F]", text):  # half a surrogate pair cannot be shown or saved
        return json.loads(json.dumps(document, ensure_ascii=False).encode(errors="replace"))
    return document


def parse_xml(text: str) -> Element:
    """Return the document's root, with namespaces stripped from its tags."""
    if text.count("<") > 2 * MAX_XML_ELEMENTS:
        raise InputError(f"The XML has more than {MAX_XML_ELEMENTS:,} elements. Split the file.")
    declaration = _DECLARATION.match(text)
    try:
        root: Element = _parsed(text[declaration.end() if declaration else 0 :])
    except DefusedXmlException:
        raise InputError(
            "The XML declares entities, which are refused because they can expand without end. "
            "Remove its DOCTYPE."
        ) from None
    except ParseError as error:
        raise InputError(f"This is not valid XML: {error}. Export the file again.") from None
    level = [root]
    for _ in range(MAX_NESTING):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        if not (level := [child for element in level for child in element]):
            return root
    raise _too_deep()


def _parsed(text: str) -> Any:
    try:
        return ElementTree.fromstring(text)
    except ParseError as error:
        root = re.search(r"<[^\W\d][\w:.-]*", text)
        if root is None or error.code != _UNBOUND_PREFIX:
            raise
    # Google Earth and ArcGIS use prefixes, such as xsi, that they never declare.
    start_tag = text[root.start() : text.find(">", root.start())]
    prefixes = set(re.findall(r"[<\s]([A-Za-z]\w{0,20}):[A-Za-z]", text)) - {"xml", "xmlns"}
    missing = "".join(f' xmlns:{p}="{p}"' for p in prefixes if f"xmlns:{p}=" not in start_tag)
    return ElementTree.fromstring(text[: root.end()] + missing + text[root.end() :])


def _too_deep() -> InputError:
    return InputError("The file is nested far more deeply than its format allows. Export it again.")


@contextmanager
def refusing_damaged(kind: str) -> Iterator[None]:
    """Turn a library's failure on a damaged file, whatever it raises, into an InputError."""
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception:
        raise InputError(
            f"This is not a readable {kind}: it is damaged, cut off or locked. Export it again."
        ) from None
