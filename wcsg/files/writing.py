"""Writing a file, with errors that name the cause."""

import os
from pathlib import Path

from wcsg.model.errors import InputError


def check_writable(path: str | None) -> None:
    """Fail before a long run rather than after it."""
    if path and (not Path(path).parent.is_dir() or Path(path).is_dir()):
        raise InputError(f"Cannot write {path}: name a file in a folder that exists.")


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    try:
        Path(path).write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Check the path.") from None
