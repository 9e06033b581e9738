"""`streamcode.reedsolo` beside the installed `reedsolo`, function by function."""

import copy
import inspect
import pickle
import random
from array import array

import pytest
import reedsolo as theirs

import streamcode
import streamcode.reedsolo as ours

FUNCTIONS = {
    name for name, item in vars(theirs).items() if inspect.isfunction(item) and name[0] != "_"
}


@pytest.fixture(autouse=True)
def default_field():
    for module in (ours, theirs):
        module.init_tables()


def outcome(call, module):
    """What `call` returns for a module, or the name of what it raises."""
    try:
        return call(module)
    except Exception as error:
        return type(error).__name__


class Both:
    """Calls a function of both modules, and checks that the values and their types agree."""

    def __init__(self):
        self.called = set()

    def __getattr__(self, name):
        def call(*arguments, **keywords):
            def run(module):
                return getattr(module, name)(*copy.deepcopy(arguments), **copy.deepcopy(keywords))

            self.called.add(name)
            result = outcome(run, ours)
            assert repr(result) == repr(outcome(run, theirs)), (name, arguments, keywords)
            return result

        return call


def compare_arithmetic(both, rng, prim, top):
    x, y = (rng.choice([0, 1, top, rng.randint(0, top), rng.randint(0, top)]) for _ in range(2))
    for function in (both.gf_add, both.gf_sub, both.gf_mul, both.gf_div):
        function(x, y)
    both.gf_neg(x)
    both.gf_inverse(x)
    both.gf_pow(x, rng.randint(-3 * top, 3 * top))
    for modulus in (0, prim):
        both.gf_mult_noLUT_slow(x, y, modulus)
        both.gf_mult_noLUT(x, y, modulus, top + 1, carryless=rng.random() < 0.7)

    p, q = ([rng.randint(0, top) for _ in range(rng.randint(1, 9))] for _ in range(2))
    # With wide symbols, `reedsolo` adds only arrays.
    both.gf_poly_add(ours.gf_poly_scale(p, 1), ours.gf_poly_scale(q, 1))
    both.gf_poly_mul(p, q)
    both.gf_poly_mul_simple(p, q)
    both.gf_poly_scale(p, x)
    both.gf_poly_eval(p, x)
    both.gf_poly_neg(p)
    both.gf_poly_div(p, [rng.choice([1, x]), *q])
    both.gf_poly_square([x or 1, *p, y or 1])


def compare_steps(both, word, nsym, roots, erasures):
    generator = roots["generator"]
    syndromes = both.rs_calc_syndromes(word, nsym, **roots)
    modified = both.rs_forney_syndromes(syndromes, erasures, len(word), generator)
    erased = both.rs_find_errata_locator([len(word) - 1 - p for p in erasures], generator)
    both.rs_find_error_locator(syndromes, nsym, erased, len(erasures))
    locator = both.rs_find_error_locator(modified, nsym, erase_count=len(erasures))
    if locator != "ReedSolomonError":
        both.rs_find_error_evaluator(syndromes[::-1], locator, len(locator) - 1)
        errors = both.rs_find_errors(locator[::-1], len(word), generator)
        if errors != "ReedSolomonError":
            both.rs_correct_errata(word, syndromes, erasures + errors, **roots)


def compare_coding(both, rng, generator, top):
    length = rng.randint(2, min(top, rng.choice([20, 20, 300])))
    nsym = rng.randint(1, min(length - 1, 16))
    roots = {"fcr": rng.choice([0, 1, rng.randint(-5, 600)]), "generator": generator}
    both.rs_generator_poly_all(nsym + 1, **roots)
    gen = rng.choice([None, both.rs_generator_poly(nsym, **roots)])
    message = ours.gf_poly_scale([rng.randint(0, top) for _ in range(length - nsym)], 1)
    both.rs_simple_encode_msg(message, nsym, **roots, gen=gen)
    word = both.rs_encode_msg(rng.choice([message, list(message)]), nsym, **roots, gen=gen)
    assert both.rs_check(word, nsym, **roots)

    erased = rng.choice([0, rng.randint(0, nsym)])
    radius = (nsym - erased) // 2
    wrong = rng.choice([0, radius, rng.randint(0, radius), radius + 1])
    places = rng.sample(range(length), min(length, erased + wrong))
    erasures = places[:erased]
    for position in places[erased // 4 :]:
        word[position] ^= rng.randint(1, top)
    both.rs_check(word, nsym, **roots)
    compare_steps(both, word, nsym, roots, erasures)
    if wrong <= radius:
        terms = {**roots, "erase_pos": erasures, "only_erasures": erased and rng.random() < 0.3}
        for correct in (both.rs_correct_msg, both.rs_correct_msg_nofsynd):
            result = correct(word, nsym, **terms)
            assert result[0] == message or (terms["only_erasures"] and wrong)


@pytest.mark.parametrize("bits", range(3, 17))
def test_every_function_agrees(bits):
    both, rng, top = Both(), random.Random(bits), (1 << bits) - 1
    both.rwh_primes1(rng.randint(0, top))
    for generator in (2, 3):
        # `reedsolo` walks the whole field for each candidate, so its long lists take minutes.
        for fast_primes in (False, True) if bits <= 9 else ():
            both.find_prime_polys(generator, bits, fast_primes)
        prim = both.find_prime_polys(generator, bits, fast_primes=True, single=True)
        both.init_tables(prim, generator, bits)
        for name in ("gf_log", "gf_exp", "field_charac"):
            assert getattr(ours, name) == getattr(theirs, name)
        for _ in range(40):
            compare_arithmetic(both, rng, prim, top)
            compare_coding(both, rng, generator, top)
    assert both.called == FUNCTIONS


def test_names_and_signatures_agree():
    def parameters(function):
        return [(p.name, p.default) for p in inspect.signature(function).parameters.values()]

    for name in [*FUNCTIONS, "RSCodec"]:
        assert parameters(getattr(ours, name)) == parameters(getattr(theirs, name)), name
    imported = {}
    exec("from streamcode.reedsolo import *", imported)
    assert imported["gf_exp"] == theirs.gf_exp and imported.keys() > FUNCTIONS


def test_a_generator_of_part_of_the_field_agrees_on_short_words():
    both, rng = Both(), random.Random(1)
    # The default generator, 2, has order 51 in this field.
    both.init_tables(0x11B, 3)
    for _ in range(50):
        word = both.rs_encode_msg(rng.randbytes(rng.randint(1, 40)), 6)
        places = rng.sample(range(len(word)), 4)
        for position in places:
            word[position] ^= rng.randint(1, 255)
        assert len(both.rs_correct_msg(word, 6, erase_pos=places[:2])[2]) == 4


@pytest.mark.parametrize("field", [(0x13, 2, 4), (0x13, 8, 4)], ids=["native", "by steps"])
def test_past_the_radius_a_result_is_a_codeword_within_it(field):
    prim, generator, bits = field
    ours.init_tables(prim, 2, bits)
    rng, corrected = random.Random(generator), 0
    for _ in range(600):
        word, erasures = [rng.randrange(16) for _ in range(5)], rng.sample(range(5), 1)
        try:
            message, checks, errata = ours.rs_correct_msg(word, 3, 0, generator, erasures)
        except ours.ReedSolomonError:
            continue
        corrected += 1
        assert ours.rs_check(message + checks, 3, 0, generator) and len(errata) <= 2
        assert all((message + checks)[i] == word[i] for i in range(5) if i not in errata)
    assert 50 < corrected < 550


def saved_and_restored(module):
    saved = module.gf_log, module.gf_exp, module.field_charac
    module.init_tables(0x11B, 3)
    other = module.rs_encode_msg(b"abc", 4, generator=3)
    module.gf_log, module.gf_exp, module.field_charac = saved
    return other, module.rs_encode_msg(b"abc", 4), module.gf_mul(200, 200)


def selected_by_a_codec(module):
    codec = module.RSCodec(4, c_exp=5)
    seen = [module.field_charac, codec.gf_log, codec.gf_exp]
    for use in (codec.encode, codec.check, codec.decode):
        module.init_tables()
        use(bytes(6))
        seen += [module.field_charac, module.gf_mul(20, 20)]
    return seen


WORD = bytes(streamcode.RSCodec(4).encode(b"abc"))
ODD_CALLS = [
    saved_and_restored,
    selected_by_a_codec,
    lambda m: [m.rwh_primes1(n) for n in range(60)],
    lambda m: m.find_prime_polys(1, 4, single=True),
    lambda m: m.find_prime_polys(2, 2),
    lambda m: m.gf_mul(256, 1),
    lambda m: m.gf_poly_add([], []),
    lambda m: m.gf_poly_mul([], [1, 2]),
    lambda m: m.gf_poly_div([], [1, 2]),
    lambda m: m.rs_generator_poly(0),
    lambda m: m.rs_encode_msg(b"", 4),
    lambda m: m.rs_encode_msg(b"", 255),
    lambda m: m.rs_encode_msg(b"abc", 0),
    lambda m: m.rs_encode_msg("abc", 4),
    lambda m: m.rs_encode_msg(bytes(252), 4),
    lambda m: m.rs_encode_msg(b"abc", 2, gen=[1, 2, 3, 4]),
    lambda m: m.rs_encode_msg(b"abc", 4, gen=m.rs_generator_poly(4, fcr=1)),
    lambda m: m.rs_simple_encode_msg(b"abc", 4),
    lambda m: (m.init_tables(0x409, 2, 10)[2], m.rs_encode_msg("abc", 2), m.rs_check(b"abc", 2)),
    lambda m: m.rs_check(array("i", list(WORD)), 4),
    lambda m: m.rs_check(bytes(300), 4),
    lambda m: m.rs_check(b"\0", 4),
    lambda m: m.rs_correct_msg(b"\1", 2),
    lambda m: m.rs_correct_msg(bytes(256), 4),
    lambda m: m.rs_correct_msg(WORD, 4, erase_pos=[0, 1, 2, 3, 4]),
    lambda m: m.rs_correct_msg_nofsynd(bytes(9), 4, erase_pos=[1, 2]),
    lambda m: m.rs_correct_errata(WORD, [0, 1, 2, 3, 4], [1, 1]),
]


@pytest.mark.parametrize("call", ODD_CALLS)
def test_odd_calls_agree(call):
    assert repr(outcome(call, ours)) == repr(outcome(call, theirs))


# The table in the manual: a call, what `reedsolo` does, and what we do.
DIFFERENCES = [
    (lambda m: m.init_tables(0x11B)[2], 255, "ValueError"),
    (lambda m: m.gf_poly_square([1, 0]), b"\1\0\1", b"\1\0\0"),
    (lambda m: m.gf_poly_div([5, 6], [1]), (b"", b"\5\6"), (b"\5\6", b"")),
    (lambda m: m.rs_encode_msg([1], 2, gen=[1, 0, 3]), b"\1\1\3", b"\1\0\3"),
    (lambda m: m.rs_generator_poly_all(1), {0: b"\1", 1: b"\1"}, {0: b"\1"}),
    (lambda m: m.rs_correct_msg(b"abc", 0)[0], b"", b"abc"),
    (lambda m: m.rs_correct_msg(WORD, 4, erase_pos=[1, 1])[2], "ReedSolomonError", [1]),
    (lambda m: m.rs_correct_msg(WORD, 4, erase_pos=[7]), "IndexError", "ValueError"),
]


@pytest.mark.parametrize(("call", "expected_theirs", "expected_ours"), DIFFERENCES)
def test_deliberate_differences(call, expected_theirs, expected_ours):
    assert (outcome(call, theirs), outcome(call, ours)) == (expected_theirs, expected_ours)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ours.init_tables(0x1D), "write it as 0x11d"),
        (lambda: ours.init_tables(0x11B), "but 0x3 does"),
        (lambda: ours.init_tables(0x20009, 2, 17), "from 2 to 16"),
        (lambda: ours.find_prime_polys(2, 40), "from 2 to 16"),
        (lambda: ours.rs_encode_msg(b"abc", -1), "nsym is -1"),
        (lambda: setattr(ours, "gf_exp", [1] * 510), "init_tables"),
    ],
)
def test_bad_input_names_its_cause_and_keeps_the_field(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
    assert ours.gf_exp == theirs.gf_exp


def test_the_rest_of_the_package_has_no_global_state():
    codec = streamcode.RSCodec(4)
    ours.init_tables(0x13, 2, 4)
    assert codec.encode(b"abc") == WORD == streamcode.RSCodec(4).encode(b"abc")
    assert ours.field_charac == 15
    assert pickle.loads(pickle.dumps(ours.RSCodec(4))).encode(b"abc") == WORD
