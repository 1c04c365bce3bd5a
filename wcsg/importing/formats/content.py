"""A file's content as bytes, text, XML or the members of a zip, each worked out at most once."""

from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element

from wcsg.importing.formats import archive
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.decoding import File, decode, parse_xml


@dataclass(frozen=True)
class Content:
    """What every format is shown to tell whether a file is its own, and then reads from."""

    file: File
    archive_name: str | None = None  # of the zip that the file came in, if any

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def is_zip(self) -> bool:
        return self.file.data.startswith(archive.SIGNATURE)

    @cached_property
    def members(self) -> dict[str, bytes]:
        """The files in a zip by their names, without those that macOS adds."""
        members = archive.unpack(self.file.data)
        return {name: data for name, data in members.items() if not name.startswith("__MACOSX/")}

    def members_ending_in(self, *endings: str) -> list[str]:
        """Return the names of the members that have one of these endings and are not empty."""
        members = self.members.items()
        return [name for name, data in members if data and name.lower().endswith(endings)]

    @cached_property
    def decoded(self) -> tuple[str, str]:
        """The whole text, and the code page if one had to be guessed."""
        return decode(self.file)

    @cached_property
    def text(self) -> str:
        """The text from its first character that is not white space."""
        return self.decoded[0].lstrip()

    @property
    def guessed_encoding(self) -> str:
        return self.decoded[1]

    @property
    def is_xml(self) -> bool:
        return self.text.startswith("<")

    @cached_property
    def xml(self) -> Element:
        return parse_xml(self.text)


def with_encoding_note(table: Table, guessed: str) -> Table:
    """Return the table with a note on its encoding, if that had to be guessed."""
    if not guessed:
        return table
    return table.noting(
        f"{table.name} is not clean UTF-8 and was read as {guessed}. Check its names."
    )
