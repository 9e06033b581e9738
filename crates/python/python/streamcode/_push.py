"""What the decoder of flips and the receiver of packets share."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

Pushed: TypeAlias = tuple[bytes, bool, str | None]
"""What a native push wrote, whether the output is complete, and why it gave up, if it did."""

Heard: TypeAlias = tuple[list[tuple[str, int, int, bytes]], bool, str | None]
"""The same from a listener, with each event's kind, offset, length and bytes for the output."""


class DecodeError(Exception):
    """The stream is damaged past its budget, is cut short, or belongs to another plan.

    `partial` holds the bytes that the failing call had written. They follow those that earlier
    calls returned.
    """

    def __init__(self, cause: str, partial: bytes = b"") -> None:
        super().__init__(cause)
        self.partial = partial


def gather(pushes: Iterable[Pushed]) -> tuple[bytes, bool]:
    """Joins what `pushes` write, until one completes the output. Also says whether one did."""
    written = []
    for output, done, failure in pushes:
        written.append(output)
        if failure is not None:
            raise DecodeError(failure, b"".join(written))
        if done:
            return b"".join(written), True
    return b"".join(written), False


def outputs(calls: Iterable[bytes]) -> Iterator[bytes]:
    """The results of `calls` that are not empty. Those of a failing call come before its error."""
    try:
        yield from filter(None, calls)
    except DecodeError as error:
        partial, error.partial = error.partial, b""
        if partial:
            yield partial
        raise


def join(pieces: Iterable[bytes]) -> bytes:
    """All of `pieces`. An error among them carries those before it."""
    written = []
    try:
        for piece in pieces:
            written.append(piece)
    except DecodeError as error:
        error.partial = b"".join(written)
        raise
    return b"".join(written)
