"""The paper's two locally decodable codes: any one symbol, from a few hundred others.

A codeword is a polynomial of low degree, evaluated at every point of GF(2^bits)^variables. A query
is a few random curves through the wanted point. It is drawn before anything is read, so you fetch
its positions however you like. The damage must not depend on the query.
"""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import SupportsIndex

from . import _inputs, _native
from ._inputs import BytesLike, Symbols
from ._waiting import interruptibly

__all__ = ["BinaryReedMuller", "Query", "ReedMuller", "Verdict"]


@dataclass(frozen=True)
class Verdict:
    """A decoded symbol, with its evidence about the positions that were read.

    If `value` is right, at least (distance − margin)/2 of what was read is damaged. If it is wrong,
    at least (distance + margin)/2 is. A missing symbol counts as half an error.
    """

    value: int | None
    """The symbol, or `None` for the paper's ⊥ if the margin is 0."""
    margin: int
    distance: int

    def confidence(self, value: int) -> float:
        """The paper's p(value) + p(⊥)/2, where p(⊥) is 1 − margin/distance."""
        weight = self.margin / max(self.distance, 1)
        return (1 + weight) / 2 if value == self.value else (1 - weight) / 2

    def bit(self, index: int) -> "Verdict":
        """The verdict on one bit of the symbol, which has the same evidence."""
        value = None if self.value is None else self.value >> index & 1
        return Verdict(value, self.margin, self.distance)


@dataclass(frozen=True)
class Query:
    """The positions to read for one symbol, in the order that the decoder takes them."""

    target: int
    positions: list[int] = field(repr=False)
    _curves: _native.Curves = field(repr=False, compare=False)


class _Code:
    """What the two codes share: the polynomials, and the curves that are read."""

    def __init__(self, bits: int, variables: int, degree: int) -> None:
        self.bits = _inputs.number("bits", bits, 32)
        self.variables = _inputs.number("variables", variables, 32)
        self.degree = _inputs.size("degree", degree)
        self._code = _native.LocalCode(self.bits, self.variables, self.degree)
        figures = self._code.describe(isinstance(self, BinaryReedMuller))
        self.dimension: int = figures["dimension"]
        self.length: int = figures["length"]
        self.distance: int = figures["distance"]
        self.points = 1 << self.bits * self.variables

    def message_position(self, index: int) -> int:
        """The position at which the codeword holds the message's symbol number `index`."""
        return self._code.message_position(_inputs.size("index", index))

    def query(self, target: int, curves: int = 1, *, seed: int | None = None) -> Query:
        """Draws `curves` random curves through the position `target`, each of 2^bits − 1 positions.

        With no `seed`, the system provides one.
        """
        return self._draw(target, curves, None, seed)

    def _draw(self, target: int, curves: int, advice: list[int] | None, seed: int | None) -> Query:
        target, curves = _inputs.number("target", target), _inputs.size("curves", curves)
        drawn = self._code.query(target, curves, advice, _inputs.optional_number("seed", seed))
        return Query(target, drawn.positions(), drawn)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.bits}, {self.variables}, {self.degree})"


class ReedMuller(_Code):
    """The code over a large alphabet, whose decoder also takes missing symbols.

    If a share δ of the word is damaged, the true symbol's confidence is on average at least
    1 − δ·(q − 1)/(q − 1 − 2·degree), where q = 2^bits.

    Args:
        bits: The bits in a symbol, at most 16.
        degree: The greatest total degree. Twice the degree must be less than q − 1.

    Attributes:
        dimension, length, distance: The code's parameters, in symbols.
        points: The number of positions, which equals `length`.
    """

    def encode(self, message: Symbols) -> "array[int]":
        """Returns the codeword of exactly `dimension` symbols."""
        return array("i", self._code.encode(_inputs.as_symbols("message", message, wide=True)))

    def decode(self, symbols: Iterable[SupportsIndex | None]) -> Verdict:
        """Decodes a query's target from the symbols at its positions. `None` is a missing one."""
        read = [_inputs.optional_number("a symbol", symbol, 16) for symbol in symbols]
        return _verdict(*self._code.decode(read))


class BinaryReedMuller(_Code):
    """The binary code: each Reed–Muller symbol becomes a block of an augmented Hadamard code.

    The message is cut into symbols of `bits` bits, lowest bit first. If a share δ of the bits is
    flipped, the true symbol's confidence is on average at least 1 − 2δ·(q − 1)/(q − 1 − 2·degree).

    Args:
        bits: The bits in a symbol, from 2 to 15. A block has 2^(bits − 1) bits.
        degree: The greatest total degree. Twice the degree must be less than q − 1, for q = 2^bits.

    Attributes:
        dimension, length, distance: The code's parameters, in bits.
        points: The number of positions.
        block_bytes: The length of the block at each position.
    """

    def __init__(self, bits: int, variables: int, degree: int) -> None:
        super().__init__(bits, variables, degree)
        self.block_bytes: int = self._code.describe(True)["block_bytes"]

    def encode(self, message: BytesLike) -> bytes:
        """Returns the codeword of a message of at most `dimension` bits. Zeros fill the rest."""
        return self._code.encode_binary(_inputs.as_bytes("message", message))

    def fetch(self, word: bytes, query: Query) -> bytes:
        """Returns the blocks at the query's positions, end to end, from a whole word."""
        size = self.block_bytes
        if len(word) != size * self.points:
            raise ValueError(f"the word has {len(word)} bytes, not {size * self.points}")
        return b"".join(word[size * at : size * (at + 1)] for at in query.positions)

    def decode(self, blocks: BytesLike) -> Verdict:
        """Decodes a query's target from the blocks at its positions, end to end."""
        return _verdict(*self._code.decode_binary(_inputs.as_bytes("blocks", blocks)))

    def advised_query(
        self,
        target: int,
        advice_positions: Sequence[int],
        curves: int = 1,
        *,
        seed: int | None = None,
    ) -> Query:
        """Draws curves through `target` that each meet two of the advice positions.

        Those should be uniform below `points`, and secret. The same ones serve any target.
        """
        positions = _inputs.positions("advice_positions", advice_positions)
        return self._draw(target, curves, positions, seed)

    def decode_with_advice(
        self,
        query: Query,
        blocks: BytesLike,
        advice: Iterable[SupportsIndex],
        *,
        radius: float = 0.4,
        constraints: int = 1024,
    ) -> int | None:
        """Decodes past half the distance, given the true symbols at the advice positions.

        Each curve is list-decoded, and the advice picks from the list. The result is `None` unless
        every curve has a match and all agree on the target.

        Args:
            radius: The share of a curve's bits within which to list, at most 0.5.
            constraints: The list decoder's effort, at most 16,384. With 0 it decodes uniquely.
        """
        arguments = (
            _inputs.instance("query", query, Query)._curves,
            _inputs.as_bytes("blocks", blocks),
            [_inputs.number("an advice symbol", symbol, 16) for symbol in advice],
            _inputs.size("constraints", constraints),
            _inputs.real("radius", radius),
        )
        return interruptibly(lambda: self._code.decode_with_advice(*arguments))


def _verdict(value: int, margin: int, distance: int) -> Verdict:
    return Verdict(value if margin else None, margin, distance)
