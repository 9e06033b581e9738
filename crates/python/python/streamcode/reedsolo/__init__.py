"""A stand-in for the whole of `reedsolo` 1.7.0: `import streamcode.reedsolo as reedsolo`.

As in that package, the functions work in one current field, which `init_tables` and `RSCodec`
select for the whole process. The field starts as GF(256) modulo 0x11d. `streamcode.RSCodec` neither
reads nor changes it. Polynomials list their coefficients from the highest degree down.

Attributes:
    gf_log: The current field's table of logarithms.
    gf_exp: Its table of powers, two periods long. Assigning a saved table selects that field again.
    field_charac: The number of nonzero elements in the field.
"""

import sys
from types import ModuleType
from typing import Any

from .._native import ReedSolomonError
from . import _field
from ._arithmetic import (
    gf_add,
    gf_div,
    gf_inverse,
    gf_mul,
    gf_mult_noLUT,
    gf_mult_noLUT_slow,
    gf_neg,
    gf_poly_add,
    gf_poly_div,
    gf_poly_eval,
    gf_poly_mul,
    gf_poly_mul_simple,
    gf_poly_neg,
    gf_poly_scale,
    gf_poly_square,
    gf_pow,
    gf_sub,
)
from ._field import find_prime_polys, init_tables, rwh_primes1
from ._steps import (
    rs_calc_syndromes,
    rs_correct_errata,
    rs_find_errata_locator,
    rs_find_error_evaluator,
    rs_find_error_locator,
    rs_find_errors,
    rs_forney_syndromes,
    rs_generator_poly,
    rs_generator_poly_all,
)
from ._words import (
    RSCodec,
    rs_check,
    rs_correct_msg,
    rs_correct_msg_nofsynd,
    rs_encode_msg,
    rs_simple_encode_msg,
)

gf_log: Any
gf_exp: Any
field_charac: int

__all__ = [
    "RSCodec",
    "ReedSolomonError",
    "field_charac",
    "find_prime_polys",
    "gf_add",
    "gf_div",
    "gf_exp",
    "gf_inverse",
    "gf_log",
    "gf_mul",
    "gf_mult_noLUT",
    "gf_mult_noLUT_slow",
    "gf_neg",
    "gf_poly_add",
    "gf_poly_div",
    "gf_poly_eval",
    "gf_poly_mul",
    "gf_poly_mul_simple",
    "gf_poly_neg",
    "gf_poly_scale",
    "gf_poly_square",
    "gf_pow",
    "gf_sub",
    "init_tables",
    "rs_calc_syndromes",
    "rs_check",
    "rs_correct_errata",
    "rs_correct_msg",
    "rs_correct_msg_nofsynd",
    "rs_encode_msg",
    "rs_find_errata_locator",
    "rs_find_error_evaluator",
    "rs_find_error_locator",
    "rs_find_errors",
    "rs_forney_syndromes",
    "rs_generator_poly",
    "rs_generator_poly_all",
    "rs_simple_encode_msg",
    "rwh_primes1",
]

_TABLES = ("gf_log", "gf_exp", "field_charac")


class _Module(ModuleType):
    """Ties the three variables to the current field, since programs save and restore them."""

    def __getattr__(self, name: str) -> Any:
        if name not in _TABLES:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(_field.current, name)

    def __setattr__(self, name: str, value: Any) -> None:
        # The powers determine the field, and with it the other two variables.
        if name == "gf_exp":
            _field.select(_field.from_powers(value))
        elif name not in _TABLES:
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Module
