"""Reads files, pipes, sockets and serial ports as their bytes arrive."""

import os
import select
import time
from collections.abc import Iterator
from typing import Any

_POLL_SECONDS = 0.01


def chunks(file: Any, most: int) -> Iterator[bytes]:
    """Yields what `file` has, up to `most` bytes at a time. A pause is not the end of the file."""
    read = _read_port if hasattr(file, "in_waiting") else _read_file
    while True:
        try:
            chunk = read(file, most)
        except BlockingIOError:
            chunk = None
        if chunk is None:
            _wait(file)
        elif chunk == b"":
            return
        else:
            yield chunk


def _read_port(port: Any, most: int) -> bytes | None:
    """Reads a pyserial port, whose `read(n)` waits for all `n` bytes. `None` is a pause."""
    chunk: bytes = port.read(min(max(port.in_waiting, 1), most))
    # A timeout of 0 makes the port non-blocking. Any other is the caller's limit on silence.
    return None if not chunk and getattr(port, "timeout", None) == 0 else chunk


def _read_file(file: Any, most: int) -> bytes | None:
    """Reads without waiting for all `most` bytes, if the file can. `None` is a pause."""
    chunk: bytes | None = file.read1(most) if hasattr(file, "read1") else file.read(most)
    if chunk == b"" and hasattr(file, "read1") and hasattr(file, "read") and _may_pause(file):
        # A buffered `read1` returns b"" both at a pause and at the end. `read` tells them apart.
        chunk = file.read(1)
    return chunk


def _may_pause(file: Any) -> bool:
    """False for a blocking descriptor: a terminal reports its end only once."""
    try:
        return not os.get_blocking(file.fileno())
    except (AttributeError, OSError, ValueError):
        return True


def _wait(file: Any) -> None:
    """Waits a moment for more bytes. The limit also serves files that `select` cannot watch."""
    try:
        select.select([file], [], [], _POLL_SECONDS)
    except (OSError, TypeError, ValueError):
        time.sleep(_POLL_SECONDS)
