"""The locally decodable codes."""

import math
import random
import statistics

import pytest

from streamcode.ldc import BinaryReedMuller, ReedMuller, Verdict


@pytest.mark.parametrize(("bits", "variables", "degree"), [(4, 3, 2), (8, 2, 5), (10, 2, 3)])
def test_confidence_keeps_its_bound_with_errors_and_missing_symbols(bits, variables, degree):
    code, rng, q = ReedMuller(bits, variables, degree), random.Random(bits), 1 << bits
    assert (code.dimension, code.length) == (math.comb(variables + degree, degree), q**variables)
    message = [rng.randrange(q) for _ in range(code.dimension)]
    word = code.encode(message)
    assert [word[code.message_position(i)] for i in range(code.dimension)] == message

    # One position in 16 is wrong and another is missing, which together count as 3/32.
    def read(at):
        return {0: word[at] ^ 1, 1: None}.get(at % 16, word[at])

    confidences = []
    for seed in range(60):
        target = rng.randrange(code.points)
        verdict = code.decode(map(read, code.query(target, 4, seed=seed).positions))
        assert verdict.value == word[target] and verdict.distance == 4 * (q - 1 - 2 * degree)
        confidences.append(verdict.confidence(word[target]))
    assert 1 - 3 / 32 * (q - 1) / (q - 1 - 2 * degree) - 0.02 < statistics.mean(confidences) < 1
    assert code.decode([None] * (q - 1)) == Verdict(None, 0, q - 1 - 2 * degree)


def test_advice_finds_the_message_where_most_of_the_word_is_another():
    code, rng = BinaryReedMuller(8, 2, 3), random.Random(1)
    message = b"ten bytes!"
    word, forgery = code.encode(message), code.encode(b"A FORGERY.")
    assert (8 * len(word), 8 * len(message)) == (code.length, code.dimension)
    places = [rng.randrange(code.points) for _ in range(4)]
    advice = [code.decode(code.fetch(word, code.query(at, seed=1))).value for at in places]

    cut = len(word) * 6 // 10
    word = forgery[:cut] + word[cut:]
    for index, byte in enumerate(message):
        target = code.message_position(index)
        smooth = code.decode(code.fetch(word, code.query(target, 4, seed=index)))
        assert smooth.value == b"A FORGERY."[index] and smooth.bit(6).value == smooth.value >> 6 & 1
        query = code.advised_query(target, places, 2, seed=index)
        blocks = code.fetch(word, query)
        assert code.decode_with_advice(query, blocks, advice) == byte
        assert code.decode_with_advice(query, blocks, advice, constraints=0) is None


def test_only_a_seed_makes_queries_repeat():
    code = ReedMuller(8, 3, 1)
    assert code.query(5, seed=1) == code.query(5, seed=1) != code.query(5) != code.query(5)


SMALL, BINARY = ReedMuller(4, 2, 1), BinaryReedMuller(4, 2, 1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ReedMuller(17, 2, 1), "17"),
        (lambda: ReedMuller(4, 2, 8), "degree 8"),
        (lambda: BinaryReedMuller(16, 2, 1), "symbol bits"),
        (lambda: ReedMuller(8, 5, 0).encode([1]), "past the limit"),
        (lambda: BinaryReedMuller(8, 4, 0).encode(b"a"), "past the limit"),
        (lambda: SMALL.encode([1, 2]), "expected 3"),
        (lambda: SMALL.encode([1, 2, 16]), "16"),
        (lambda: SMALL.query(256), "position 256"),
        (lambda: SMALL.query(0, 1 << 40), "curves"),
        (lambda: SMALL.decode([0] * 14), "expected 15"),
        (lambda: SMALL.decode([16] * 15), "outside the field"),
        (lambda: BINARY.fetch(b"short", BINARY.query(0)), "has 5 bytes"),
        (lambda: BINARY.advised_query(0, [1, 2, 3], 2), "advice positions"),
        (lambda: BINARY.decode_with_advice(BINARY.query(0), bytes(15), []), "without advice"),
        (
            lambda: BINARY.decode_with_advice(
                BinaryReedMuller(8, 2, 1).advised_query(0, [1, 2]), bytes(15), [0, 0]
            ),
            "another code",
        ),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
