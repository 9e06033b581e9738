"""Whole words, in the native module wherever it has the code.

The native module has no code for a `generator` that does not generate the field, nor for a word
with no room for a message. Those cases take the steps in Python.
"""

from array import array
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, SupportsIndex

from .. import _codec, _inputs, _native
from .._inputs import Symbols
from .._native import ReedSolomonError
from . import _field, _steps
from ._arithmetic import Polynomial, gf_poly_div
from ._field import Field


class RSCodec(_codec.RSCodec):
    """`streamcode.RSCodec`, which also selects its field when it is built, encodes or decodes.

    The codec itself never depends on the current field.
    """

    def __init__(
        self,
        nsym: int = 10,
        nsize: int = 255,
        fcr: int = 0,
        prim: int = 0x11D,
        generator: int = 2,
        c_exp: int = 8,
        single_gen: bool = True,
    ) -> None:
        super().__init__(nsym, nsize, fcr, prim, generator, c_exp, single_gen)
        _field.select(self._own_field())

    def encode(self, data: Symbols, nsym: int | None = None) -> Any:
        """Selects the codec's field, and returns `data` with check symbols after each chunk."""
        _field.select(self._own_field())
        return super().encode(data, nsym)

    def decode(
        self,
        data: Symbols,
        nsym: int | None = None,
        erase_pos: Iterable[SupportsIndex] | None = None,
        only_erasures: bool = False,
    ) -> tuple[Any, Any, Any]:
        """Selects the codec's field, and decodes as `streamcode.RSCodec.decode` does."""
        _field.select(self._own_field())
        return super().decode(data, nsym, erase_pos, only_erasures)

    @property
    def gf_log(self) -> Any:
        """The table of logarithms of the codec's field."""
        return self._own_field().gf_log

    @property
    def gf_exp(self) -> Any:
        """The table of powers of the codec's field."""
        return self._own_field().gf_exp

    def _own_field(self) -> Field:
        return _field.field_of(self.prim, self.generator, self.c_exp)


def rs_encode_msg(
    msg_in: Symbols, nsym: int, fcr: int = 0, generator: int = 2, gen: Polynomial | None = None
) -> Any:
    """Returns the message followed by its `nsym` check symbols.

    `gen` replaces the generator polynomial.
    """
    field = _field.current
    message = _read(field, msg_in)
    _check_length(field, len(message) + _inputs.size("nsym", nsym))
    # Programs that pass `gen` often leave out the `fcr` and `generator` that they made it with.
    for roots in ((fcr, generator), field.latest_roots) if message else ():
        code = _code(field, nsym, *roots)
        if code and (gen is None or list(gen) == _generator_polynomial(field, code)):
            return _unpack(field, code.encode_word(bytes(message)))
        if gen is None:
            break
    divisor = _steps.rs_generator_poly(nsym, fcr, generator) if gen is None else gen
    return message + gf_poly_div([*message, *[0] * (len(divisor) - 1)], divisor)[1]


def rs_simple_encode_msg(
    msg_in: Symbols, nsym: int, fcr: int = 0, generator: int = 2, gen: Polynomial | None = None
) -> Any:
    """The same as `rs_encode_msg`, except that `bytes` give `bytes`."""
    word = rs_encode_msg(msg_in, nsym, fcr, generator, gen)
    return bytes(word) if isinstance(msg_in, bytes) and isinstance(word, bytearray) else word


def rs_check(msg: Polynomial, nsym: int, fcr: int = 0, generator: int = 2) -> bool:
    """Says whether every syndrome of the word is zero."""
    field = _field.current
    if nsym < len(msg) <= field.field_charac and (code := _code(field, nsym, fcr, generator)):
        return code.is_codeword(_inputs.as_symbols("msg", msg, field.is_wide))
    return not any(_steps.rs_calc_syndromes(msg, nsym, fcr, generator))


def rs_correct_msg(
    msg_in: Symbols,
    nsym: int,
    fcr: int = 0,
    generator: int = 2,
    erase_pos: Iterable[SupportsIndex] | None = None,
    only_erasures: bool = False,
) -> tuple[Any, Any, list[int]]:
    """Corrects one word, and returns its message, its check symbols and its errata.

    The errata are the positions in `erase_pos`, then those of the errors from the last down. With
    `only_erasures`, any error is a failure.

    Raises:
        ReedSolomonError: No codeword has 2·errors + erasures ≤ `nsym`.
    """
    word, erasures, errors = _correct(msg_in, nsym, fcr, generator, erase_pos, only_erasures)
    return *_split(word, nsym), erasures + errors


def rs_correct_msg_nofsynd(
    msg_in: Symbols,
    nsym: int,
    fcr: int = 0,
    generator: int = 2,
    erase_pos: Iterable[SupportsIndex] | None = None,
    only_erasures: bool = False,
) -> tuple[Any, Any, list[int]]:
    """The same as `rs_correct_msg`, except for the errata.

    As in `reedsolo`, the erasures are listed a second time, among the errors. The list is empty if
    writing zeros at the erasures is all the correction that the word needs.
    """
    word, erasures, errors = _correct(msg_in, nsym, fcr, generator, erase_pos, only_erasures)
    if not errors and not any(word[position] for position in erasures):
        return *_split(word, nsym), []
    return *_split(word, nsym), erasures + sorted(erasures + errors, reverse=True)


def _correct(
    msg_in: Symbols,
    nsym: int,
    fcr: int,
    generator: int,
    erase_pos: Iterable[SupportsIndex] | None,
    only_erasures: bool,
) -> tuple[Any, list[int], list[int]]:
    """The codeword, the distinct erasures, and the errors from the last down."""
    field = _field.current
    word = _read(field, msg_in)
    _check_length(field, len(word))
    erased = dict.fromkeys(_inputs.positions("erase_pos", erase_pos))
    erasures = list(erased)
    for position in erasures:
        if position >= len(word):
            raise ValueError(f"erase_pos has {position}, but the word has {len(word)} symbols")
        word[position] = 0
    if len(erasures) > _inputs.size("nsym", nsym):
        raise ReedSolomonError(f"{len(erasures)} erasures are too many for {nsym} check symbols")

    if nsym < len(word) and (code := _code(field, nsym, fcr, generator)):
        packed, changed = code.decode_word(bytes(word), erasures, [])
        word = _unpack(field, packed)
        errors = [position for position in reversed(changed) if position not in erased]
    else:
        word, errors = _correct_by_steps(word, nsym, fcr, generator, erasures)
    if only_erasures and errors:
        raise ReedSolomonError("the word has errors beside its erasures")
    return word, erasures, errors


def _correct_by_steps(
    word: Any, nsym: int, fcr: int, generator: int, erasures: list[int]
) -> tuple[Any, list[int]]:
    syndromes = _steps.rs_calc_syndromes(word, nsym, fcr, generator)
    if not any(syndromes):
        return word, []
    modified = _steps.rs_forney_syndromes(syndromes, erasures, len(word), generator)
    locator = _steps.rs_find_error_locator(modified, nsym, erase_count=len(erasures))
    errors = _steps.rs_find_errors(locator[::-1], len(word), generator)
    word = _steps.rs_correct_errata(word, syndromes, erasures + errors, fcr, generator)
    if 2 * len(errors) + len(erasures) > nsym or not rs_check(word, nsym, fcr, generator):
        raise ReedSolomonError(f"too many errors for {nsym} check symbols")
    return word, errors


@lru_cache(maxsize=256)
def _code(field: Field, nsym: int, fcr: int, generator: int) -> _native.Code | None:
    """The native code of full length, which also takes shorter words, if there is one."""
    if not _native.is_field(field.prim, _inputs.number("generator", generator, 32)):
        return None
    roots = (_inputs.integer("fcr", fcr) % field.field_charac, 1)
    return _native.Code(_inputs.size("nsym", nsym), None, field.prim, generator, roots)


@lru_cache(maxsize=256)
def _generator_polynomial(field: Field, code: _native.Code) -> list[int]:
    return list(_unpack(field, code.generator_polynomial()))


def _read(field: Field, data: Symbols) -> Any:
    return _unpack(field, _codec.pack_symbols("the message", data, field.is_wide))


def _unpack(field: Field, packed: bytes) -> Any:
    return array("i", packed) if field.is_wide else bytearray(packed)


def _split(word: Any, nsym: int) -> tuple[Any, Any]:
    message_length = max(len(word) - nsym, 0)
    return word[:message_length], word[message_length:]


def _check_length(field: Field, length: int) -> None:
    if length > field.field_charac:
        raise ValueError(f"a word has at most {field.field_charac} symbols, but this has {length}")
