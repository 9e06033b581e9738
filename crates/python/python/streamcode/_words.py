"""Reed–Solomon codes, one word or one frame at a time."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple, SupportsIndex, TypeAlias

from . import _inputs, _native
from ._inputs import BytesLike, Symbols
from ._waiting import interruptibly

Word: TypeAlias = "bytes | array[int]"


class Decoded(NamedTuple):
    """A corrected word. Symbols are `bytes`, or an `array("i")` if they have more than 8 bits."""

    message: Word
    codeword: Word
    changed: list[int]
    """The positions that were corrected, in order."""


class ReedSolomon:
    """A cyclic Reed–Solomon code. A word is its message and then `parity` check symbols.

    Every method also takes a word shorter than `length`, as one of the shortened code. Symbols go
    in as any sequence or array of integers. They come back as `bytes`, or as an `array("i")` if
    they have more than 8 bits.

    Args:
        parity: The check symbols in a word.
        length: The symbols in the longest word. The default is the most that the field allows.
        polynomial: The field's modulus, with its top bit. Its degree is at most 16.
        generator: An element α whose powers are the whole field.
        first_root: With `root_step`, gives the roots α^(root_step·(first_root + i)).
    """

    def __init__(
        self,
        parity: int,
        length: int | None = None,
        *,
        polynomial: int = 0x11D,
        generator: int = 2,
        first_root: int = 0,
        root_step: int = 1,
    ) -> None:
        self.parity = _inputs.size("parity", parity)
        self.polynomial = _inputs.number("polynomial", polynomial, 32)
        self.generator = _inputs.number("generator", generator, 32)
        self.first_root = _inputs.number("first_root", first_root, 32)
        self.root_step = _inputs.number("root_step", root_step, 32)
        self._wide = self.polynomial >= 1 << 9
        self._code = self._build(None if length is None else _inputs.size("length", length))
        self.length = self._code.length

    @classmethod
    def qr(cls, parity: int) -> "ReedSolomon":
        """The code of a QR block (ISO/IEC 18004)."""
        return cls._preset("qr", parity)

    @classmethod
    def data_matrix(cls, parity: int) -> "ReedSolomon":
        """The code of a Data Matrix ECC 200 block (ISO/IEC 16022)."""
        return cls._preset("data-matrix", parity)

    @classmethod
    def dvb(cls) -> "ReedSolomon":
        """The (204,188) code of DVB transport packets (ETSI EN 300 744)."""
        return cls._preset("dvb", 16)

    @classmethod
    def ccsds(cls, parity: int = 32) -> "ReedSolomon":
        """A CCSDS code in the conventional basis. `CcsdsFrames` has the dual one."""
        return cls._preset("ccsds", parity)

    @property
    def generator_polynomial(self) -> Word:
        """The coefficients, from the highest degree down."""
        return self._result(self._code.generator_polynomial())

    def encode(self, message: Symbols) -> Word:
        """Returns `message` followed by its check symbols."""
        message = _inputs.as_symbols("message", message, self._wide)
        return self._result(self._code.encode_word(message))

    def is_codeword(self, word: Symbols) -> bool:
        """Detects all damage to `parity` symbols or fewer."""
        return self._code.is_codeword(_inputs.as_symbols("word", word, self._wide))

    def decode(
        self,
        word: Symbols,
        erasures: Iterable[SupportsIndex] = (),
        known: Iterable[SupportsIndex] = (),
    ) -> Decoded:
        """Corrects any damage with 2·errors + erasures ≤ `parity`.

        `erasures` are positions known to be lost, and `known` are positions known to be right.

        Raises:
            ReedSolomonError: No codeword is within the radius, or it differs at a known position.
        """
        symbols, changed = self._code.decode_word(
            _inputs.as_symbols("word", word, self._wide),
            _inputs.positions("erasures", erasures),
            _inputs.positions("known", known),
        )
        codeword = self._result(symbols)
        return Decoded(codeword[: len(codeword) - self.parity], codeword, changed)

    def list_decode(
        self,
        word: Symbols,
        radius: int,
        erasures: Iterable[SupportsIndex] = (),
        *,
        operations: int | None = None,
    ) -> list[Word]:
        """Returns every codeword within `radius` errors of `word`, nearest first.

        Raises:
            ValueError: The radius is past the Johnson bound, or a complete list would take more
                than `operations` field multiplications. The default, 2³⁶, takes seconds.
        """
        arguments = (
            _inputs.as_symbols("word", word, self._wide),
            _inputs.positions("erasures", erasures),
            _inputs.size("radius", radius),
            _inputs.optional_number("operations", operations),
        )
        codewords = interruptibly(lambda: self._code.list_decode(*arguments))
        return [self._result(codeword) for codeword in codewords]

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({self.parity}, {self.length}, "
            f"polynomial={self.polynomial:#x}, generator={self.generator}, "
            f"first_root={self.first_root}, root_step={self.root_step})"
        )

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_code": None}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._code = self._build(self.length)

    @classmethod
    def _preset(cls, name: str, parity: int) -> "ReedSolomon":
        parity = _inputs.size("parity", parity)
        parity, length, polynomial, (first, step) = _native.Code.preset(name, parity)
        return cls(parity, length, polynomial=polynomial, first_root=first, root_step=step)

    def _build(self, length: int | None) -> _native.Code:
        roots = (self.first_root, self.root_step)
        return _native.Code(self.parity, length, self.polynomial, self.generator, roots)

    def _result(self, symbols: bytes) -> Word:
        return array("i", symbols) if self._wide else symbols


class CcsdsFrames:
    """CCSDS code blocks (CCSDS 131.0-B): `depth` words, interleaved byte by byte.

    Data shorter than `depth`·(255 − `parity`) bytes has virtual fill. Its length must be a multiple
    of the depth.

    Args:
        depth: The words in a frame. The standard has 1 to 5, and 8.
        parity: The check bytes in each word: 32 or 16.
        dual_basis: Whether bytes are in Berlekamp's dual basis, as the standard sends them.
    """

    def __init__(self, depth: int = 1, *, parity: int = 32, dual_basis: bool = True) -> None:
        self.depth = _inputs.size("depth", depth)
        self.parity = _inputs.size("parity", parity)
        self.dual_basis = bool(dual_basis)
        self._frames = self._build()

    def encode(self, data: BytesLike) -> bytes:
        """Returns `data` followed by `depth`·`parity` check bytes."""
        return self._frames.encode(_inputs.as_bytes("data", data))

    def is_codeword(self, frame: BytesLike) -> bool:
        """Whether every word of `frame` is a codeword."""
        return self._frames.is_codeword(_inputs.as_bytes("frame", frame))

    def decode(self, frame: BytesLike, erasures: Iterable[SupportsIndex] = ()) -> Decoded:
        """Corrects every word. Positions count from the start of the frame.

        Raises:
            ReedSolomonError: Some word has no codeword within its radius.
        """
        corrected, changed = self._frames.decode(
            _inputs.as_bytes("frame", frame), _inputs.positions("erasures", erasures)
        )
        return Decoded(corrected[: -self.depth * self.parity], corrected, changed)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_frames": None}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._frames = self._build()

    def _build(self) -> _native.Frames:
        return _native.Frames(self.parity, self.depth, self.dual_basis)
