"""Plans, encoders and one-pass decoders, for streams whose bits an attacker may flip."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from . import _inputs, _native, _push
from ._inputs import BytesLike, Share, Source
from ._waiting import interruptibly

_MOST_BYTES_AT_ONCE = 1 << 32


@dataclass(frozen=True, init=False)
class Plan:
    """All that sender and receiver share. Get one from `plan`, or from its one-line ticket."""

    ticket: str
    format: int
    code: str
    purpose: str
    message_bytes: int
    stream_bytes: int
    memory_bytes: int
    """The most that a decoder allocates."""
    tolerance: float
    """The share of the stream's bits that may be flipped."""
    budget_flips: int
    failure_probability: float
    """The probability, over the receiver's secret seed, that flips within the budget defeat it."""
    first_output_bytes: int
    """How much of a clean stream is read before the first output."""
    promise: str = field(repr=False)
    """What is proved, and what is only measured."""

    def __init__(self, ticket: str) -> None:
        vars(self).update(_native.describe_plan(_inputs.instance("ticket", ticket, str)))

    @property
    def expansion(self) -> float:
        """Stream ÷ message."""
        return self.stream_bytes / max(self.message_bytes, 1)

    def __str__(self) -> str:
        return self.ticket


def plan(
    size: int,
    memory: int,
    tolerate: Share | None = None,
    *,
    flips: int | None = None,
    burst: int | None = None,
    expansion: float | None = None,
    format: Literal[1, 2] | None = None,
    purpose: Literal["message", "linear"] = "message",
    code: Literal["product", "reed-muller"] = "product",
) -> Plan:
    """Finds the shortest stream for `size` bytes and a receiver with `memory` bytes.

    Give one of `tolerate`, `flips`, `burst` and `expansion`.

    Args:
        tolerate: The share of the stream's bits that may be flipped, such as 0.01 or "1%".
        flips: The number of bits that may be flipped.
        burst: The length of a run of bytes that may be damaged in any way.
        expansion: Asks instead for the greatest tolerance in a stream this many times the size.
        format: The newest that the receiver knows. The default is the newest of all.
        purpose: "linear" gives a far shorter stream, for `query` and short ranges only.
        code: "reed-muller" is the paper's own code, for study.

    Raises:
        ValueError: No plan fits. The message says what would.
    """
    if sum(term is not None for term in (tolerate, flips, burst, expansion)) != 1:
        raise ValueError("give exactly one of tolerate, flips, burst and expansion")
    terms = {
        "size": _inputs.number("size", size),
        "memory": _inputs.number("memory", memory),
        "tolerate": _inputs.share("tolerate", 0 if tolerate is None else tolerate),
        "flips": _inputs.optional_number("flips", flips),
        "burst": _inputs.optional_number("burst", burst),
        "longest": None if expansion is None else longest_stream(size, expansion),
        "format": None if format is None else str(format),
        "purpose": _inputs.instance("purpose", purpose, str),
        "code": _inputs.instance("code", code, str),
    }
    return Plan(interruptibly(lambda: _native.find_plan(terms)))


def longest_stream(size: int, expansion: float) -> int:
    times = _inputs.real("expansion", expansion)
    if times <= 0:
        raise ValueError(f"expansion is {times}, but must be positive")
    return int(min(size * times, 1 << 63))


def ticket_of(plan: Plan) -> str:
    return _inputs.instance("plan", plan, Plan).ticket


@dataclass(frozen=True)
class Report:
    """What a decoder can prove about the stream that it read."""

    bytes_read: int
    flips_seen: int
    """At least this many bits were flipped."""
    flips_to_fool: int
    """If the output is wrong, at least this many were, or the receiver's seed was unlucky."""
    beyond_budget: bool
    """The damage is past the plan's budget, so the output is not guaranteed."""


class Encoder:
    """The stream of `message`, made as it is wanted. Iterate over its pieces, or `read` it."""

    def __init__(self, plan: Plan, message: BytesLike) -> None:
        self._encoder = _native.Encoder(ticket_of(plan), _inputs.as_bytes("message", message))
        self._remaining = plan.stream_bytes

    def read(self, size: int | None = -1) -> bytes:
        """Returns the next `size` bytes, or fewer at the end. The default is all, up to 4 GiB."""
        wanted = self._remaining
        if size is not None and size != -1:
            wanted = min(wanted, _inputs.number("size", size))
        if wanted > _MOST_BYTES_AT_ONCE:
            raise ValueError(f"{wanted} bytes are too many at once: iterate over an Encoder")
        self._remaining -= wanted
        sizes = (min(_inputs.PIECE, wanted - start) for start in range(0, wanted, _inputs.PIECE))
        return b"".join(self._encoder.read(size) for size in sizes)

    def __iter__(self) -> "Encoder":
        return self

    def __next__(self) -> bytes:
        if piece := self.read(_inputs.PIECE):
            return piece
        raise StopIteration


class Decoder:
    """Reads a stream once, cut anywhere, and gives out the message in order.

    Args:
        start: With `stop`, the bytes of the message to write. The default is all.
        memory: The most to allocate. The default is the plan's; with more it may finish sooner.
        seed: Fixes the decoder's secret, for experiments. That voids the guarantee against an
            attacker who knows it. The default draws them from the system.

    Attributes:
        done: The output is complete, so the rest of the stream can be dropped.
        report: What the decoder proved, once `finish` has succeeded.
    """

    def __init__(
        self,
        plan: Plan,
        *,
        start: int = 0,
        stop: int | None = None,
        memory: int | None = None,
        seed: int | None = None,
    ) -> None:
        self._decoder = _native.Decoder(
            ticket_of(plan),
            _inputs.number("start", start),
            plan.message_bytes if stop is None else _inputs.number("stop", stop),
            _inputs.optional_number("memory", memory),
            _inputs.optional_number("seed", seed),
        )
        self.done = False
        self.report: Report | None = None

    def push(self, data: BytesLike) -> bytes:
        """Reads the next bytes of the stream, and returns those of the message that they settle.

        Raises:
            DecodeError: The damage is past the budget, or the stream is another plan's.
        """
        pieces = _inputs.cut("data", data)
        output, done = _push.gather(map(self._decoder.push, pieces))
        self.done |= done
        return output

    def finish(self) -> bytes:
        """Ends the stream and returns the last bytes. A missing tail counts as erased.

        Raises:
            DecodeError: Too little of the stream arrived, or it is too damaged.
        """
        finish = self._decoder.finish
        last, report = finish() if self.done else interruptibly(finish)
        output, self.done = _push.gather([last])
        self.report = None if report is None else Report(**report)
        return output

    def read_from(self, stream: Source) -> Iterator[bytes]:
        """Yields the message in pieces, reading no more of `stream` than it needs, and finishes.

        `stream` is bytes-like, a binary file, or an iterable of bytes-like pieces.
        """
        return _push.outputs(self._calls(stream))

    def _calls(self, stream: Source) -> Iterator[bytes]:
        for piece in _inputs.pieces("stream", stream):
            yield self.push(piece)
            if self.done:
                break
        yield self.finish()

    def __deepcopy__(self, memo: object) -> "Decoder":
        twin = copy.copy(self)
        twin._decoder = self._decoder.copy()
        return twin


def encode(plan: Plan, message: BytesLike) -> bytes:
    """Returns the whole stream of `message`. For a long one, iterate over an `Encoder`."""
    return Encoder(plan, message).read()


def decode(plan: Plan, stream: Source) -> bytes:
    """Returns the whole message, from bytes, a binary file or an iterable of pieces.

    Raises:
        DecodeError: The stream does not decode, or is provably damaged past its budget. The error's
            `partial` holds what was written.
    """
    decoder = Decoder(plan)
    message = _push.join(decoder.read_from(stream))
    if decoder.report is not None and decoder.report.beyond_budget:
        cause = f"more bits were flipped than the budget of {plan.budget_flips}"
        raise _push.DecodeError(f"{cause}, so the output is not guaranteed", message)
    return message
