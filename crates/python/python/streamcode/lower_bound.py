"""The proof of the paper's lower bound, as an attack on a scheme written in Python.

A decoder with s bits of memory that writes an n-bit message in order needs a stream of Ω(n²/s)
bits. `attack` runs copies of your decoder to learn what it can write when, and then deletes the
blocks of the stream that it depends on.
"""

from dataclasses import dataclass, field

from . import _inputs, _native
from ._inputs import Share
from ._victim import Scheme, Victim, VictimDecoder

__all__ = ["Outcome", "Victim", "VictimDecoder", "attack"]


@dataclass(frozen=True)
class Outcome:
    """What happened to a victim. It prints as a report of a few lines."""

    stream_bytes: int
    blocks: int
    covered_blocks: int
    """The blocks that the attack wanted deleted."""
    budget_bits: int
    needed_bits: int
    """What deleting them all would cost."""
    spent_bits: int
    trials: int
    victim_failures: int
    """The trials in which the attacked stream did not give the message."""
    noise_failures: int
    """The trials in which random damage of the same weight did not."""
    decodes_clean: bool
    unmet_conditions: list[str]
    """The conditions of the proof that did not hold. If there are any, only the trials count."""
    summary: str = field(repr=False)

    def __str__(self) -> str:
        return self.summary


def attack(
    victim: Victim,
    tolerance: Share,
    *,
    erasures: bool = False,
    seed: int = 0,
    trials: int | None = None,
    step: float | None = None,
    blocks: int | None = None,
) -> Outcome:
    """Attacks `victim`, and compares the result with random noise of the same weight.

    An exception in the victim's code stops the attack, and is raised here.

    Args:
        tolerance: The share of the stream's bits that the attack may damage.
        erasures: Tells the decoder which bytes are deleted. Otherwise they just become zeros.
        seed: The seed of the message and of every decoder's randomness.
        trials: How many fresh decoders read the attacked stream. The default is 20.
        step: The message that each block holds the decoder behind, in memories. The default is 2.
        blocks: The step shrinks if it would leave fewer blocks than this. The default is 32.
    """
    scheme = Scheme(victim)
    terms = {
        "tolerance": _inputs.share("tolerance", tolerance),
        "erasures": bool(erasures),
        "seed": _inputs.number("seed", seed),
        "trials": _inputs.optional_number("trials", trials, 32),
        "step": None if step is None else _inputs.real("step", step),
        "blocks": _inputs.optional_number("blocks", blocks, 32),
    }
    return Outcome(**_native.attack(scheme, terms))
