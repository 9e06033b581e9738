"""The textbook steps of Reed–Solomon coding, for programs that call them one by one.

A word is a polynomial, so the symbol at position p of n has the locator generator^(n − 1 − p).
"""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any

from .._native import ReedSolomonError
from . import _field
from ._arithmetic import (
    Polynomial,
    gf_div,
    gf_inverse,
    gf_mul,
    gf_poly_add,
    gf_poly_eval,
    gf_poly_mul,
    gf_poly_scale,
    gf_pow,
)


def rs_generator_poly(nsym: int, fcr: int = 0, generator: int = 2) -> Any:
    """The monic polynomial whose roots are `nsym` consecutive powers of `generator`, from `fcr`."""
    return next(islice(_generator_polynomials(fcr, generator), max(nsym, 0), None))


def rs_generator_poly_all(max_nsym: int, fcr: int = 0, generator: int = 2) -> dict[int, Any]:
    """The generator polynomial for each `nsym` below `max_nsym`."""
    return dict(zip(range(max_nsym), _generator_polynomials(fcr, generator), strict=False))


def _generator_polynomials(fcr: int, generator: int) -> Iterator[Any]:
    _field.current.latest_roots = (fcr, generator)
    polynomial = _field.current.symbols([1])
    for power in count(fcr):
        yield polynomial
        polynomial = gf_poly_mul(polynomial, [1, gf_pow(generator, power)])


def rs_calc_syndromes(msg: Polynomial, nsym: int, fcr: int = 0, generator: int = 2) -> list[int]:
    """A zero, followed by the word's value at each root of the generator polynomial."""
    return [0, *(gf_poly_eval(msg, gf_pow(generator, fcr + i)) for i in range(nsym))]


def rs_forney_syndromes(
    synd: Sequence[int], pos: Sequence[int], nmess: int, generator: int = 2
) -> list[int]:
    """Cancels the erasures at `pos` from the syndromes of a word of `nmess` symbols.

    The result has no leading zero, and its last `len(pos)` entries mean nothing.
    """
    syndromes = list(synd[1:])
    for position in pos:
        locator = gf_pow(generator, nmess - 1 - position)
        for i in range(len(syndromes) - 1):
            syndromes[i] = gf_mul(syndromes[i], locator) ^ syndromes[i + 1]
    return syndromes


def rs_find_errata_locator(e_pos: Sequence[int], generator: int = 2) -> Any:
    """The product of 1 + generator^d·x over the degrees d in `e_pos`."""
    locator = [1]
    for degree in e_pos:
        locator = gf_poly_mul(locator, [gf_pow(generator, degree), 1])
    return locator


def rs_find_error_locator(
    synd: Sequence[int], nsym: int, erase_loc: Polynomial | None = None, erase_count: int = 0
) -> list[int]:
    """The error locator, by Berlekamp–Massey on the last `nsym` entries of `synd`.

    Give Forney syndromes with `erase_count`, or plain syndromes with `erase_loc` as well. In the
    second case the result locates the erasures too.

    Raises:
        ReedSolomonError: The locator has more roots than the code corrects.
    """
    if len(synd) < nsym - erase_count:
        raise ValueError(f"synd has {len(synd)} entries, but nsym is {nsym}")
    first = max(len(synd) - nsym, 0) + (erase_count if erase_loc else 0)
    locator = list(erase_loc or [1])
    # The locator before the last change of length, divided by the discrepancy at that step, and
    # multiplied by x at each step since.
    correction = locator
    for step in range(first, first + nsym - erase_count):
        discrepancy = 0
        for coefficient, syndrome in zip(reversed(locator), synd[step::-1], strict=False):
            discrepancy ^= gf_mul(coefficient, syndrome)
        correction = [*correction, 0]
        if discrepancy:
            updated = list(gf_poly_add(locator, gf_poly_scale(correction, discrepancy)))
            if len(updated) > len(locator):
                correction = gf_poly_scale(locator, gf_inverse(discrepancy))
            locator = updated
    while locator and locator[0] == 0:
        del locator[0]
    if 2 * (len(locator) - 1) - erase_count > nsym:
        raise ReedSolomonError(f"too many errors for {nsym} check symbols")
    return locator


def rs_find_error_evaluator(synd: Polynomial, err_loc: Polynomial, nsym: int) -> Any:
    """The product of the two polynomials, modulo x^(nsym + 1)."""
    return gf_poly_mul(synd, err_loc)[-(nsym + 1) :]


def rs_find_errors(err_loc: Polynomial, nmess: int, generator: int = 2) -> list[int]:
    """The positions of the errors, from the last down. `err_loc` is the locator, reversed.

    Raises:
        ReedSolomonError: The number of roots within the word is not the locator's degree.
    """
    degrees = [d for d in range(nmess) if gf_poly_eval(err_loc, gf_pow(generator, d)) == 0]
    if len(degrees) != len(err_loc) - 1:
        raise ReedSolomonError(
            f"the locator has degree {len(err_loc) - 1}, but {len(degrees)} roots in the word"
        )
    return [nmess - 1 - degree for degree in degrees]


def rs_correct_errata(
    msg_in: Polynomial,
    synd: Sequence[int],
    err_pos: Sequence[int],
    fcr: int = 0,
    generator: int = 2,
) -> Any:
    """Returns the word with the symbols at `err_pos` corrected, by Forney's formula.

    Raises:
        ReedSolomonError: Two positions have the same locator.
    """
    word = _field.current.symbols(msg_in)
    degrees = [len(word) - 1 - position for position in err_pos]
    errata_locator = rs_find_errata_locator(degrees, generator)
    evaluator = rs_find_error_evaluator(synd[::-1], errata_locator, len(degrees))
    # In characteristic 2 only the odd terms have a derivative, which is a polynomial in x².
    derivative = errata_locator[-2::-2][::-1]
    for position, degree in zip(err_pos, degrees, strict=True):
        root = gf_pow(generator, -degree)
        slope = gf_poly_eval(derivative, gf_mul(root, root))
        if slope == 0:
            raise ReedSolomonError(f"position {position} shares its locator with another")
        # The leading zero of `synd` multiplies the evaluator by x, hence 2 − fcr for 1 − fcr.
        scale = gf_pow(generator, degree * (2 - fcr))
        word[position] ^= gf_mul(scale, gf_div(gf_poly_eval(evaluator, root), slope))
    return word
