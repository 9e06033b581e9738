"""The interface of `reedsolo.RSCodec`, with no global state."""

import math
from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, Protocol, SupportsIndex, TypeVar

from . import _inputs, _native
from ._inputs import Symbols
from ._native import ReedSolomonError

_DEFAULT_POLYNOMIAL = 0x11D
_DEFAULT_LENGTH = 255
_MOST_BITS = 16

T_co = TypeVar("T_co", covariant=True)


class _Sliceable(Protocol[T_co]):
    def __len__(self) -> int: ...
    def __getitem__(self, part: slice, /) -> T_co: ...


class RSCodec:
    """Cuts data into chunks, and gives each `nsym` Reed–Solomon check symbols.

    A chunk corrects any damage with 2·errors + erasures ≤ `nsym`. Results are `bytearray`s, or
    `array("i")` if symbols have more than 8 bits. Codecs are independent, and thread-safe.

    Args:
        nsym: The check symbols in a chunk.
        nsize: The symbols in a full chunk, checks included. Above 255 it widens the symbols.
        fcr: The first consecutive root, as a power of `generator`.
        prim: The field's polynomial, with its top bit. If symbols do not have 8 bits, the default
            stands for the one that `reedsolo` picks, and the default `nsize` for the longest.
        generator: An element whose powers are the whole field.
        c_exp: The bits in a symbol, at most 16.
        single_gen: Only decides which `nsym` are listed in `gen`. Every call takes any.
    """

    def __init__(
        self,
        nsym: int = 10,
        nsize: int = _DEFAULT_LENGTH,
        fcr: int = 0,
        prim: int = _DEFAULT_POLYNOMIAL,
        generator: int = 2,
        c_exp: int = 8,
        single_gen: bool = True,
    ) -> None:
        self.nsym = _inputs.size("nsym", nsym)
        self.nsize = _inputs.number("nsize", nsize, _MOST_BITS)
        self.fcr = _inputs.integer("fcr", fcr)
        self.prim = _inputs.number("prim", prim, 32)
        self.generator = _inputs.number("generator", generator, _MOST_BITS)
        self.c_exp = _inputs.number("c_exp", c_exp)
        self._single_gen = single_gen
        if self.nsize > _DEFAULT_LENGTH and self.c_exp <= 8:
            self.c_exp = self.nsize.bit_length()
        check_bits(self.c_exp)
        self.field_charac = (1 << self.c_exp) - 1
        if self.c_exp != 8 and self.prim == _DEFAULT_POLYNOMIAL:
            self.prim = _default_polynomial(self.c_exp, self.generator)
            if self.nsize == _DEFAULT_LENGTH:
                self.nsize = self.field_charac
        check_polynomial(self.prim, self.generator, self.c_exp)
        self._codes: dict[tuple[int, int], _native.Code] = {}
        self._code(self.nsym)

    def encode(self, data: Symbols, nsym: int | None = None) -> Any:
        """Returns `data` with check symbols after each chunk of it.

        Symbols of up to 8 bits are the bytes of a bytes-like object. Wider ones are its items.
        """
        code = self._code(nsym or self.nsym)
        return self._result(code.encode_chunks(self._symbols(data, nsym or self.nsym)))

    def decode(
        self,
        data: Symbols,
        nsym: int | None = None,
        erase_pos: Iterable[SupportsIndex] | None = None,
        only_erasures: bool = False,
    ) -> tuple[Any, Any, Any]:
        """Returns the message, the corrected data with its check symbols, and the errata.

        `erase_pos` lists the places known to be lost, from the start of `data`. The errata count
        from the start of each chunk: its erasures as given, then its errors from the last down.
        With `only_erasures`, any other damage is a failure.

        Raises:
            ReedSolomonError: A chunk has no codeword within its radius.
        """
        code = self._code(nsym or self.nsym)
        erasures = _inputs.positions("erase_pos", erase_pos)
        results = code.decode_chunks(self._symbols(data), erasures, bool(only_erasures))
        if self.c_exp <= 8:
            return results
        message, words, errata = map(self._result, results)
        return message, words, errata

    def check(self, data: Symbols, nsym: int | None = None) -> list[bool]:
        """Says of each chunk whether it is a codeword."""
        return self._code(nsym or self.nsym).check_chunks(self._symbols(data))

    def maxerrata(
        self, errors: int | None = None, erasures: int | None = None, verbose: bool = False
    ) -> tuple[int, int]:
        """Returns the errors and the erasures that a chunk corrects.

        Given one, the other is the most beside it. Given neither, each is the most by itself.

        Raises:
            ReedSolomonError: The number given is too many by itself.
        """
        manner = "simultaneously"
        errors = -1 if errors is None else _inputs.integer("errors", errors)
        erasures = -1 if erasures is None else _inputs.integer("erasures", erasures)
        if erasures >= 0:
            errors = (self.nsym - erasures) // 2
        elif errors >= 0:
            erasures = self.nsym - 2 * errors
        else:
            errors, erasures, manner = self.nsym // 2, self.nsym, "independently"
        if errors < 0 or erasures < 0:
            raise ReedSolomonError(f"2·errors + erasures can be at most nsym, which is {self.nsym}")
        if verbose:
            print(f"This codec can correct up to {errors} errors and {erasures} erasures {manner}")
        return errors, erasures

    def chunk(self, data: _Sliceable[T_co], chunksize: int) -> Iterator[T_co]:
        """Yields `data` in slices of `chunksize`."""
        for start in range(0, len(data), chunksize):
            yield data[start : start + chunksize]

    @property
    def gen(self) -> dict[int, Any]:
        """The generator polynomial for each `nsym`, from the highest degree down."""
        counts = [self.nsym] if self._single_gen else range(min(self.nsize, self.field_charac))
        return {n: self._result(bytearray(self._build(n).generator_polynomial())) for n in counts}

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(nsym={self.nsym}, nsize={self.nsize}, fcr={self.fcr}, "
            f"prim={self.prim:#x}, generator={self.generator}, c_exp={self.c_exp})"
        )

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_codes": {}}

    def _code(self, nsym: int) -> _native.Code:
        shape = (_inputs.integer("nsym", nsym), self.nsize)
        if shape not in self._codes:
            self._codes[shape] = self._build(nsym)
        return self._codes[shape]

    def _build(self, nsym: int) -> _native.Code:
        if _inputs.size("nsym", nsym) >= self.nsize:
            raise ValueError(f"nsym is {nsym}, but must be less than nsize, which is {self.nsize}")
        length = min(self.nsize, self.field_charac)
        roots = (self.fcr % self.field_charac, 1)
        return _native.Code(nsym, length, self.prim, self.generator, roots)

    def _symbols(self, data: Symbols, checks_to_come: int = 0) -> bytes:
        wide = self.c_exp > 8
        symbols = pack_symbols("data", data, wide)
        # An `nsize` that the field cannot fill is harmless until a chunk really is too long.
        if self.nsize > self.field_charac:
            length = len(symbols) // (array("i").itemsize if wide else 1) + checks_to_come
            if length > self.field_charac:
                raise ValueError(
                    f"a chunk has at most {self.field_charac} symbols of {self.c_exp} bits, but "
                    f"nsize is {self.nsize}: lower it, or raise c_exp"
                )
        return symbols

    def _result(self, symbols: bytearray) -> Any:
        return symbols if self.c_exp <= 8 else array("i", symbols)


def pack_symbols(name: str, data: Symbols, wide: bool) -> bytes:
    """The symbols that `reedsolo` reads in `data`: wide ones are items, and narrow ones bytes."""
    if wide:
        return _inputs.as_symbols(name, map(ord, data) if isinstance(data, str) else data, wide)
    if (buffer := _inputs.view(data)) is not None:
        return data if isinstance(data, bytes) else buffer.tobytes()
    return _inputs.as_symbols(name, data, wide)


def check_bits(c_exp: int) -> None:
    if not 2 <= c_exp <= _MOST_BITS:
        raise ValueError(f"c_exp is {c_exp}, but must be from 2 to {_MOST_BITS}")


def check_polynomial(prim: int, generator: int, c_exp: int) -> None:
    degree = max(prim.bit_length() - 1, 0)
    if degree != c_exp:
        whole = prim | 1 << c_exp
        lacks_top_bit = degree < c_exp and _native.is_field(whole, generator)
        remedy = f"write it as {whole:#x}" if lacks_top_bit else "change one of them"
        raise ValueError(f"prim={prim:#x} has degree {degree}, but c_exp is {c_exp}: {remedy}")


def field_polynomials(bits: int, generator: int, only_primes: bool) -> Iterator[int]:
    """The polynomials that `generator` suits, in order, or those that are also prime numbers."""
    for candidate in range((1 << bits) + 1, 2 << bits, 2):
        divisors = range(3, math.isqrt(candidate) + 1, 2) if only_primes else ()
        if all(candidate % d for d in divisors) and _native.is_field(candidate, generator):
            yield candidate


@lru_cache
def _default_polynomial(bits: int, generator: int) -> int:
    """The polynomial that `reedsolo` picks."""
    if 2 <= generator < 1 << bits:
        for polynomial in field_polynomials(bits, generator, only_primes=True):
            return polynomial
    raise ValueError(f"no default field of {bits} bits has the generator {generator}: give prim")
