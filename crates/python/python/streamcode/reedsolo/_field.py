"""The current field, which is the only global state in the package, and the search for fields."""

import math
from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from .. import _inputs, _native
from .._codec import check_bits, check_polynomial, field_polynomials


class Field:
    """GF(2^c_exp) modulo `prim`, with logarithms to the base `generator`."""

    def __init__(self, prim: int, generator: int, c_exp: int) -> None:
        check_bits(c_exp)
        check_polynomial(prim, generator, c_exp)
        self.prim = prim
        self.generator = generator
        self.field_charac = (1 << c_exp) - 1
        self.is_wide = c_exp > 8
        self.latest_roots = (0, 2)
        """The `fcr` and `generator` of the generator polynomials that were made last."""
        # The native constructor explains what is wrong with a polynomial or a generator.
        _native.Code(0, None, prim, generator, (0, 1))

    def symbols(self, items: Iterable[int]) -> Any:
        """`items` in the container that `reedsolo` uses for symbols of this width."""
        return array("i", iter(items)) if self.is_wide else bytearray(items)

    @cached_property
    def gf_exp(self) -> Any:
        """Two periods of the generator's powers, so that a sum of logarithms is an index."""
        powers = [1]
        for _ in range(self.field_charac - 1):
            powers.append(remainder(carryless_product(powers[-1], self.generator), self.prim))
        return self.symbols(powers * 2)

    @cached_property
    def gf_log(self) -> Any:
        """The logarithm of each element. The entry for zero is 0."""
        logarithms = [0] * (self.field_charac + 1)
        for logarithm, element in enumerate(self.gf_exp[: self.field_charac]):
            logarithms[element] = logarithm
        return self.symbols(logarithms)


def carryless_product(x: int, y: int) -> int:
    """The product of two polynomials over GF(2)."""
    product = 0
    for bit in range(y.bit_length()):
        if y >> bit & 1:
            product ^= x << bit
    return product


def remainder(x: int, modulus: int) -> int:
    """One polynomial over GF(2) modulo another."""
    while (excess := x.bit_length() - modulus.bit_length()) >= 0:
        x ^= modulus << excess
    return x


field_of = lru_cache(maxsize=16)(Field)
current = field_of(0x11D, 2, 8)


def select(field: Field) -> None:
    global current
    current = field


def from_powers(gf_exp: Sequence[int]) -> Field:
    """The field that has this table of powers."""
    period = len(gf_exp) // 2
    c_exp = period.bit_length()
    if 2 in gf_exp[:period]:
        # The field's polynomial is x^c_exp plus the element that x^c_exp reduces to.
        prim = 1 << c_exp | gf_exp[gf_exp.index(2) * c_exp % period]
        field = field_of(prim, gf_exp[1], c_exp)
        if gf_exp is field.gf_exp or list(gf_exp) == list(field.gf_exp):
            return field
    raise ValueError("gf_exp must be a table that init_tables returned")


def init_tables(prim: int = 0x11D, generator: int = 2, c_exp: int = 8) -> list[Any]:
    """Selects the field of `c_exp` bits modulo `prim`, and returns [gf_log, gf_exp, field_charac].

    Raises:
        ValueError: The powers of `generator` modulo `prim` are not a field of that size.
    """
    field = field_of(
        _inputs.number("prim", prim, 32),
        _inputs.number("generator", generator, 32),
        _inputs.number("c_exp", c_exp),
    )
    select(field)
    return [field.gf_log, field.gf_exp, field.field_charac]


def find_prime_polys(
    generator: int = 2, c_exp: int = 8, fast_primes: bool = False, single: bool = False
) -> Any:
    """Lists the polynomials modulo which `generator` generates a field of `c_exp` bits.

    Like `reedsolo`, it never lists the polynomial whose coefficients are all ones.

    Args:
        fast_primes: Lists only the polynomials that are also prime as integers.
        single: Returns the least polynomial itself, or an empty list if there is none.
    """
    check_bits(_inputs.number("c_exp", c_exp))
    all_ones = (2 << c_exp) - 1
    fields = field_polynomials(c_exp, _inputs.number("generator", generator, 32), fast_primes)
    found = (prim for prim in fields if prim != all_ones)
    return next(found, []) if single else list(found)


def rwh_primes1(n: int) -> list[int]:
    """The primes below `n`. The list always starts with 2."""
    is_prime = bytearray([1]) * max(n, 3)
    for factor in range(2, math.isqrt(len(is_prime)) + 1):
        multiples = range(factor * factor, len(is_prime), factor)
        is_prime[factor * factor :: factor] = bytes(len(multiples))
    return [number for number in range(2, len(is_prime)) if is_prime[number]]
