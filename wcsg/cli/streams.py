"""Standard output and error that may lose their reader, as in `wcsg solve field.json | head -1`."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

# Windows reports a closed pipe as EINVAL, and a terminal that has hung up gives EIO.
_CLOSED = (errno.EPIPE, errno.ECONNRESET, errno.EBADF, errno.EINVAL, errno.EIO)


@contextmanager
def closable_streams() -> Iterator[None]:
    """Drop what nobody reads, so that a command still writes its files and keeps its status."""
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        # Python has None for a stream that was closed from the start.
        out = cast(TextIO, _Closable(sys.stdout or nowhere))
        err = cast(TextIO, _Closable(sys.stderr or nowhere))
        with redirect_stdout(out), redirect_stderr(err):
            try:
                yield
            finally:
                for stream in (out, err):
                    with suppress(OSError):  # Python reports any other fault as it exits
                        stream.flush()


class _Closable:
    """A stream that drops its text once its reader has gone."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._unless_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    @contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _CLOSED:
                raise
            # The buffer still holds its text, and Python flushes it once more as it exits.
            with open(os.devnull, "w") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
