"""Attacks written in Python, under the budget."""

import itertools

import numpy as np
import pytest

import streamcode
from streamcode import packet, trial

PLAN = streamcode.plan(8192, 2048, "2%")


def comb(sent):
    return itertools.count(4 * len(sent.stream), 2)


def silence(sent):
    return bytes(len(sent.stream))


@pytest.mark.parametrize("attack", [comb, silence])
def test_a_greedy_attack_beats_blocks_and_not_the_plan(attack):
    blocks = trial.Baseline("blocks", PLAN)
    assert blocks.stream_bytes <= PLAN.stream_bytes and blocks.memory_bytes <= PLAN.memory_bytes
    (beaten,) = trial.run(blocks, attack)
    assert not beaten.decoded and beaten.spent_bits <= PLAN.budget_flips
    for result in trial.run(PLAN, attack, trials=3):
        assert result.decoded and result.was_limited and result.spent_bits == PLAN.budget_flips


def test_a_greater_tolerance_breaks_the_plan():
    (result,) = trial.run(PLAN, silence, "45%")
    assert not result.decoded and result.spent_bits == 8 * PLAN.stream_bytes * 45 // 100


def test_an_outage_beats_blocks_of_packets_and_not_the_plan():
    plan = packet.plan(200_000, 16384, lose="10%", packet_bytes=222)
    assert not trial.run(trial.Baseline("blocks", plan), lambda _: itertools.count(100))[0].decoded
    (result,) = trial.run(plan, lambda _: itertools.count(100))
    assert result.decoded and result.spent_bits == 8 * plan.packet_bytes * plan.budget_packets


class Tap:
    """Sends the message as it is, and records what arrives."""

    message_bytes, memory_bytes = 100, 0

    def encode(self, message):
        return message

    def start(self, seed):
        self.seed, self.arrived = seed, b""
        return self

    def push(self, data):
        self.arrived += data
        return data

    def push_erased(self, zeros):
        return self.push(b"?" * len(zeros))


@pytest.mark.parametrize(
    ("damage", "erasures", "arrived", "was_limited"),
    [
        (range(800), False, b"\xff\xff", True),
        (b"\x0f" * 100, False, b"\x0f" * 4, True),
        (np.array([9, 9, 0]), False, b"\1\2", False),
        ([2, 0, 1], True, b"?\0?", True),
    ],
)
def test_just_the_damage_within_the_budget_arrives(damage, erasures, arrived, was_limited):
    tap = Tap()
    (result,) = trial.run(tap, lambda _: damage, "2%", erasures=erasures, message=bytes(100))
    assert (tap.arrived, result.was_limited) == (arrived.ljust(100, b"\0"), was_limited)
    assert result.wrote_wrong_bytes and result.spent_bits <= result.budget_bits == 16


def test_only_a_seed_makes_trials_repeat():
    def seen(seed):
        tap = Tap()
        trial.run(tap, lambda _: [], 0, seed=seed)
        return tap.seed, tap.arrived

    assert seen(1) == seen(1) and len({seen(1), seen(2), seen(None), seen(None)}) == 4


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: trial.run(PLAN, lambda _: 1 / 0), ZeroDivisionError, "division"),
        (lambda: trial.run(PLAN, lambda _: None), TypeError, "must return positions"),
        (lambda: trial.run(PLAN, lambda _: b"short"), ValueError, "returned 5 bytes"),
        (lambda: trial.run(PLAN, lambda _: [1 << 40]), ValueError, "but the stream has"),
        (lambda: trial.run(PLAN, lambda _: [-1]), ValueError, "negative"),
        (lambda: trial.run(PLAN, comb, message=b"abc"), ValueError, "3"),
        (lambda: trial.run(Tap(), comb), TypeError, "give a tolerance"),
        (lambda: trial.run("plan", comb, "1%"), TypeError, "a victim needs"),
        (lambda: trial.run(packet.plan(None, 4096, lose_bytes=900), comb), ValueError, "finite"),
        (lambda: trial.Baseline("ldpc", PLAN), ValueError, "carousel"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
