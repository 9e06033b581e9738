"""Elements and polynomials of the current field.

These stay in Python: one operation on elements costs less than a call into the native module.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

from . import _field

Polynomial: TypeAlias = Sequence[int]
P = TypeVar("P", bound=Polynomial)


def gf_add(x: int, y: int) -> int:
    """Returns x + y."""
    return x ^ y


def gf_sub(x: int, y: int) -> int:
    """Returns x − y, which in characteristic 2 is x + y."""
    return x ^ y


def gf_neg(x: int) -> int:
    """Returns −x, which in characteristic 2 is x."""
    return x


def gf_mul(x: int, y: int) -> int:
    """Returns x·y."""
    if x == 0 or y == 0:
        return 0
    field = _field.current
    product: int = field.gf_exp[field.gf_log[x] + field.gf_log[y]]
    return product


def gf_div(x: int, y: int) -> int:
    """Returns x/y, or raises `ZeroDivisionError`."""
    if y == 0:
        raise ZeroDivisionError("division by the field's zero")
    if x == 0:
        return 0
    field = _field.current
    quotient: int = field.gf_exp[field.gf_log[x] - field.gf_log[y] + field.field_charac]
    return quotient


def gf_inverse(x: int) -> int:
    """Returns 1/x. As in `reedsolo`, 0 gives 1."""
    return gf_pow(x, -1)


def gf_pow(x: int, power: int) -> int:
    """Returns x to any integer power. As in `reedsolo`, every power of 0 is 1."""
    field = _field.current
    result: int = field.gf_exp[field.gf_log[x] * power % field.field_charac]
    return result


def gf_mult_noLUT_slow(x: int, y: int, prim: int = 0) -> int:
    """Multiplies x and y as polynomials over GF(2), modulo `prim` if it is positive."""
    product = _field.carryless_product(x, y)
    return _field.remainder(product, prim) if prim > 0 else product


def gf_mult_noLUT(
    x: int, y: int, prim: int = 0, field_charac_full: int = 256, carryless: bool = True
) -> int:
    """Multiplies by shifting and adding, in a field of `field_charac_full` elements modulo `prim`.

    With no `prim` nothing is reduced. If `carryless` is false, the terms are added as integers.
    """
    product = 0
    for bit in range(y.bit_length()):
        term = x if y >> bit & 1 else 0
        product = product ^ term if carryless else product + term
        x <<= 1
        if prim > 0 and x & field_charac_full:
            x ^= prim
    return product


def gf_poly_scale(p: Polynomial, x: int) -> Any:
    """Multiplies a polynomial by an element."""
    return _field.current.symbols(gf_mul(coefficient, x) for coefficient in p)


def gf_poly_add(p: Polynomial, q: Polynomial) -> Any:
    """Adds two polynomials. The sum is as long as the longer one."""
    shorter, longer = sorted((p, q), key=len)
    total = list(longer)
    _add_multiple(total, len(longer) - len(shorter), shorter, 1)
    return _field.current.symbols(total)


def gf_poly_neg(poly: P) -> P:
    """Negates a polynomial, which in characteristic 2 changes nothing."""
    return poly


def gf_poly_mul(p: Polynomial, q: Polynomial) -> Any:
    """Multiplies two polynomials."""
    shorter, longer = sorted((p, q), key=len)
    product = [0] * (len(p) + len(q) - 1)
    for start, factor in enumerate(shorter):
        _add_multiple(product, start, longer, factor)
    return _field.current.symbols(product)


def gf_poly_mul_simple(p: Polynomial, q: Polynomial) -> Any:
    """The same as `gf_poly_mul`."""
    return gf_poly_mul(p, q)


def gf_poly_square(poly: Polynomial) -> Any:
    """Squares a polynomial. In characteristic 2 the cross terms cancel."""
    square = [0] * (2 * len(poly) - 1)
    square[::2] = [gf_mul(coefficient, coefficient) for coefficient in poly]
    return _field.current.symbols(square)


def gf_poly_div(dividend: Polynomial, divisor: Polynomial) -> tuple[Any, Any]:
    """Returns the quotient and the remainder. The divisor's leading coefficient is taken as 1."""
    if len(divisor) == 0:
        raise ValueError("the divisor has no coefficients")
    terms, lower_terms = list(dividend), divisor[1:]
    quotient_length = max(len(terms) - len(lower_terms), 0)
    for place in range(quotient_length):
        _add_multiple(terms, place + 1, lower_terms, terms[place])
    symbols = _field.current.symbols
    return symbols(terms[:quotient_length]), symbols(terms[quotient_length:])


def gf_poly_eval(poly: Polynomial, x: int) -> int:
    """Evaluates a polynomial at x."""
    powers, logarithms = _field.current.gf_exp, _field.current.gf_log
    value, shift = 0, logarithms[x]
    for coefficient in poly:
        value = powers[logarithms[value] + shift] ^ coefficient if value and x else coefficient
    return value


def _add_multiple(total: list[int], start: int, terms: Polynomial, factor: int) -> None:
    """Adds `factor` times `terms` to the coefficients of `total` from `start` on."""
    if factor == 0:
        return
    powers, logarithms = _field.current.gf_exp, _field.current.gf_log
    shift = logarithms[factor]
    for place, term in enumerate(terms, start):
        if term:
            total[place] ^= powers[logarithms[term] + shift]
