"""Turns what callers pass into the bytes and integers that the native module takes."""

import math
import operator
import sys
from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Protocol, SupportsFloat, SupportsIndex, TypeAlias, TypeVar, cast

from . import _files

T = TypeVar("T")


class _Exporter(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _NumPyArray(Protocol):
    """Before Python 3.12, NumPy's stubs do not say that an array has a buffer."""

    def tobytes(self) -> bytes: ...


class _File(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


BytesLike: TypeAlias = _Exporter | _NumPyArray
Symbols: TypeAlias = BytesLike | Iterable[SupportsIndex]
Source: TypeAlias = BytesLike | _File | Iterable[BytesLike]
Share: TypeAlias = str | SupportsFloat

PIECE = 1 << 18
"""The most bytes in one native call. Ctrl-C is answered between calls."""


def integer(name: str, value: SupportsIndex) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def number(name: str, value: SupportsIndex, bits: int = 64) -> int:
    """Checks that `value` is a whole number that fits in `bits` bits."""
    whole = integer(name, value)
    if whole < 0:
        raise ValueError(f"{name} is {whole}, but cannot be negative")
    if whole >> bits:
        raise ValueError(f"{name} is {whole}, but must be below {1 << bits}")
    return whole


def optional_number(name: str, value: SupportsIndex | None, bits: int = 64) -> int | None:
    return None if value is None else number(name, value, bits)


def size(name: str, value: SupportsIndex) -> int:
    """A length or a position in memory."""
    return number(name, value, sys.maxsize.bit_length())


def positions(name: str, values: Iterable[SupportsIndex] | None) -> list[int]:
    if values is None:
        return []
    if not isinstance(values, Iterable):
        raise TypeError(f"{name} must be an iterable of positions, not {type(values).__name__}")
    label = f"a position in {name}"
    return [size(label, value) for value in values]


def real(name: str, value: SupportsFloat) -> float:
    """Checks that `value` is a finite number."""
    if not isinstance(value, SupportsFloat):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    with suppress(OverflowError):
        if math.isfinite(value):
            return float(value)
    raise ValueError(f"{name} must be a finite number")


def share(name: str, value: Share) -> str:
    """The text of a fraction such as 0.01 or "1%", which the native module parses."""
    return value if isinstance(value, str) else repr(real(name, value))


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        found = type(value)
        raise TypeError(f"{name} must be a {_public_name(kind)}, not {_public_name(found)}")
    return value


def _public_name(kind: type) -> str:
    public = [part for part in kind.__module__.split(".") if part[0] != "_" and part != "builtins"]
    return ".".join([*public, kind.__name__])


def view(data: Any) -> memoryview | None:
    """The buffer of `data`, if it has one that holds values and not pointers to objects."""
    try:
        buffer = memoryview(data)
    except TypeError:
        return None
    return None if buffer.format == "O" else buffer


def as_bytes(name: str, data: object) -> bytes:
    """The bytes of any bytes-like object. A mutable one is copied, so no thread can change it."""
    if isinstance(data, bytes):
        return data
    buffer = view(data)
    if buffer is None:
        remedy = "; encode it first" if isinstance(data, str) else ""
        raise TypeError(f"{name} must be bytes-like, not {type(data).__name__}{remedy}")
    return buffer.tobytes()


def as_symbols(name: str, data: Any, wide: bool) -> bytes:
    """The items of `data`: a byte for each, or a C `int` if they are `wide`."""
    if isinstance(data, str):
        raise TypeError(f"{name} must be bytes-like or integers, not str; encode it first")
    if not wide and (buffer := view(data)) is not None and buffer.itemsize == 1:
        return buffer.tobytes()
    try:
        # `array` is quickest on these two, and would take `bytes` for its own memory.
        items = data if isinstance(data, list | array) else iter(data)
        return array("i" if wide else "B", items).tobytes()
    except OverflowError:
        raise ValueError(f"{name} has a symbol that is outside the field") from None
    except (TypeError, NotImplementedError) as error:
        raise TypeError(f"{name} must be bytes-like or integers: {error}") from None


def cut(name: str, data: object) -> Iterator[bytes]:
    """A bytes-like object in pieces. A mapped file is read only as each piece is taken."""
    buffer = view(data)
    if buffer is None or not buffer.c_contiguous or buffer.nbytes <= PIECE:
        buffer = memoryview(as_bytes(name, data))
    flat = buffer.cast("B")
    return (flat[start : start + PIECE].tobytes() for start in range(0, len(flat), PIECE))


def pieces(name: str, source: Any) -> Iterator[bytes]:
    """A bytes-like object, a binary file or an iterable of bytes-like objects, in pieces."""
    for part in parts(name, source):
        yield from cut(name, part)


def parts(name: str, source: Any) -> Iterable[BytesLike]:
    """The parts of a source as they arrive. Their types are not checked yet."""
    if isinstance(source, str) or view(source) is not None:
        return cast(list[BytesLike], [source])
    if hasattr(source, "read1") or hasattr(source, "read"):
        return _files.chunks(source, PIECE)
    if isinstance(source, Iterable):
        return source
    kinds = "bytes-like, a binary file or an iterable of bytes"
    raise TypeError(f"{name} must be {kinds}, not {type(source).__name__}")
