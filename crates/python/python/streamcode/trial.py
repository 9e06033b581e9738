"""Runs an attack of your own against a plan, a baseline, or a scheme of your own.

An attack is any callable that takes a `Transmission`, and returns the damage that it wants: the
positions of the bits to flip, or the whole stream as it should arrive. The damage is done in order
until the budget is spent, and the rest is ignored.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import SupportsIndex, TypeAlias

from . import _flips, _inputs, _native, packet
from ._inputs import BytesLike, Share
from ._victim import Scheme, Victim

__all__ = ["Baseline", "Result", "Transmission", "run"]

_MOST_MESSAGE_BYTES = 1 << 27


@dataclass(frozen=True)
class Transmission:
    """All that an attack is told. The decoder's seed is not part of it."""

    message: bytes = field(repr=False)
    stream: bytes = field(repr=False)
    """The stream as it was sent. Its bits are numbered from the lowest bit of the first byte."""
    budget_bits: int
    """A flipped bit costs 1, and an erased packet costs all of its bits."""
    packet_bytes: int
    """The length of a packet, or 1 if the stream is not made of packets."""


Attack: TypeAlias = Callable[[Transmission], bytes | bytearray | Iterable[SupportsIndex]]


@dataclass(frozen=True)
class Result:
    """What happened in one trial."""

    decoded: bool
    """Whether the output was exactly the message."""
    correct_bytes: int
    """The bytes written before the first wrong or missing one."""
    wrote_wrong_bytes: bool
    budget_bits: int
    spent_bits: int
    was_limited: bool
    """Whether the attack asked for more damage than the budget allowed."""


class Baseline:
    """A simpler scheme to compare with `plan`, which by default faces the same share of damage.

    Args:
        kind: "blocks" or "carousel", made as strong as the plan's memory and length allow. Beside a
            plan against flipped bits, also "uncoded", or "whole" for one code with no memory limit.

    Attributes:
        stream_bytes: The length of its stream.
        memory_bytes: The most that its decoder allocates.
    """

    def __init__(self, kind: str, plan: _flips.Plan | packet.Plan) -> None:
        if not isinstance(plan, _flips.Plan | packet.Plan):
            raise TypeError(f"plan must be a Plan or a packet.Plan, not {type(plan).__name__}")
        self.kind = _inputs.instance("kind", kind, str)
        self.plan = plan
        figures = _native.describe_baseline(plan.ticket, kind)
        self.stream_bytes: int = figures["stream_bytes"]
        self.memory_bytes: int = figures["memory_bytes"]


def run(
    victim: _flips.Plan | packet.Plan | Baseline | Victim,
    attack: Attack,
    tolerance: Share | None = None,
    *,
    erasures: bool | None = None,
    message: BytesLike | None = None,
    trials: int = 1,
    seed: int | None = None,
) -> list[Result]:
    """Encodes a message, lets `attack` damage the stream, and decodes it, once for each trial.

    An exception in the attack or the victim is raised here. The stream is held in memory.

    Args:
        victim: A plan, a `Baseline`, or a scheme as in `streamcode.lower_bound`.
        tolerance: The share of the stream that may be damaged. The default is the plan's budget.
        erasures: Whether the attack's positions are packets to lose instead of bits to flip. The
            default is true for a packet plan and its baselines.
        message: What to send. The default is a fresh random message for each trial.
        seed: Makes the messages and the decoders repeatable. By default the system seeds them.
    """
    plan = victim.plan if isinstance(victim, Baseline) else victim
    target: tuple[str, str | None] | Scheme
    if isinstance(plan, _flips.Plan | packet.Plan):
        target = (plan.ticket, victim.kind if isinstance(victim, Baseline) else None)
        budget_bits = _budget_bits(plan, victim if isinstance(victim, Baseline) else None)
    elif tolerance is None:
        raise TypeError("a scheme of your own has no budget: give a tolerance")
    else:
        target, budget_bits = Scheme(plan), 0
    length = plan.message_bytes
    if length is None or length > _MOST_MESSAGE_BYTES:
        raise ValueError(f"a trial needs a finite message of at most {_MOST_MESSAGE_BYTES} bytes")

    terms = {
        "tolerance": None if tolerance is None else _inputs.share("tolerance", tolerance),
        "budget_bits": budget_bits,
        "erasures": isinstance(plan, packet.Plan) if erasures is None else bool(erasures),
    }
    # The system's generator has no state that an attack could work out from the messages.
    rng = random.SystemRandom() if seed is None else random.Random(_inputs.number("seed", seed))
    results = []
    for _ in range(_inputs.number("trials", trials)):
        sent = rng.randbytes(length) if message is None else _inputs.as_bytes("message", message)
        trial = {**terms, "message": sent, "seed": rng.getrandbits(64)}
        results.append(Result(**_native.run_attack(target, _checked(attack, sent), trial)))
    return results


def _budget_bits(plan: _flips.Plan | packet.Plan, baseline: Baseline | None) -> int:
    """The plan's budget, or the same share of the baseline's stream."""
    if isinstance(plan, packet.Plan):
        bits = 8 * plan.packet_bytes * plan.budget_packets
        stream_bytes = plan.packet_bytes * (plan.packets or 0)
    else:
        bits, stream_bytes = plan.budget_flips, plan.stream_bytes
    return bits * baseline.stream_bytes // max(stream_bytes, 1) if baseline else bits


def _checked(attack: Attack, message: bytes) -> Callable[[bytes, int, int], bytes | Iterator[int]]:
    """`attack` as the native module calls it."""

    def call(stream: bytes, budget_bits: int, packet_bytes: int) -> bytes | Iterator[int]:
        damage = attack(Transmission(message, stream, budget_bits, packet_bytes))
        if isinstance(damage, bytes | bytearray):
            return bytes(damage)
        if not isinstance(damage, Iterable):
            found = type(damage).__name__
            raise TypeError(f"an attack must return positions or the damaged bytes, not {found}")
        return (_inputs.number("a position", position) for position in damage)

    return call
