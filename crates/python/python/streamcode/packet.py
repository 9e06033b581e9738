"""Files and live streams over a one-way link that loses packets.

Within a plan's budget the receiver writes the whole message, whichever packets are lost.
`streamcode.link` adds keys and reordering, and a receiver that needs no plan.
"""

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from . import _inputs, _native, _push
from ._flips import longest_stream
from ._inputs import BytesLike, Share, Source
from ._waiting import interruptibly

__all__ = [
    "Dropper",
    "Packet",
    "Plan",
    "Receiver",
    "Report",
    "Sender",
    "attacks",
    "plan",
    "receive",
    "send",
]

T = TypeVar("T")

_PACKETS_IN_A_CALL = 256


@dataclass(frozen=True, init=False)
class Plan:
    """All that sender and receiver share. Get one from `plan`, or from its one-line ticket."""

    ticket: str
    message_bytes: int | None
    """`None` for an endless stream, as is `packets`."""
    packets: int | None
    packet_bytes: int
    bare: bool
    expansion: float
    """Stream ÷ message."""
    memory_bytes: int
    sender_memory_bytes: int
    budget_packets: int
    """How many packets may be lost, anywhere."""
    rate: float
    """A deprecated name for `refill_rate`. It is not a code rate."""
    delay_packets: int
    """The most packets between the first that carries a byte and its output."""
    promise: str = field(repr=False)
    refill_rate: float
    """How fast the budget refills, in losses for each packet."""
    keyed: bool
    needs_ticket: bool
    """The frames do not state this plan, so the receiver must be given it."""
    format: int
    needs_serial: bool
    """The plan is against jamming, so the receiver must be given the serial of the run."""
    budget_flips: int | None
    """How many bits a jammer may flip, if the plan is against jamming."""
    tolerance: float | None
    """The same as a share of the stream."""
    live: bool
    """The sender runs on a clock, and frames vary in length. See `streamcode.live`."""

    def __init__(self, ticket: str) -> None:
        vars(self).update(_native.describe_packet_plan(_inputs.instance("ticket", ticket, str)))

    def __str__(self) -> str:
        return self.ticket


def plan(
    size: int | None,
    memory: int,
    *,
    lose: Share | None = None,
    lose_bytes: int = 0,
    random_loss: Share = 0,
    packet_bytes: int | None = None,
    bare: bool = False,
    keyed: bool = False,
    format: int = 3,
    noise: Share = 0,
    tolerate: Share = 0,
    flips: int | None = None,
    expansion: float | None = None,
) -> Plan:
    """Finds the shortest stream for `size` bytes, or an endless one for `None`.

    Args:
        memory: The receiver's memory, in bytes.
        lose: The share of the packets that may be lost anywhere, such as 0.1 or "10%".
        lose_bytes: The same as a size, which an endless stream needs.
        random_loss: Beside that, the chance that each packet is lost.
        packet_bytes: The most bytes in a packet. The default suits UDP.
        bare: Leaves out the frame, for a link that numbers and checks packets itself.
        keyed: Plans frames that are encrypted and authenticated, for `streamcode.link`.
        format: The newest format that the receiver knows.
        noise: The chance that each bit flips. The frames are then coded, for `streamcode.link`.
        tolerate: Under a key, the share of the bits that a jammer may flip anywhere.
        flips: The same as a number.
        expansion: Or the greatest tolerance in a stream of at most this many times `size`.

    Raises:
        ValueError: No plan fits. The message says what would.
    """
    if lose is not None and lose_bytes:
        raise ValueError("give lose or lose_bytes, not both")
    if flips is not None and expansion is not None:
        raise ValueError("give flips or expansion, not both")
    terms = {
        "size": _inputs.optional_number("size", size),
        "memory": _inputs.number("memory", memory),
        "lose": None if lose is None else _inputs.share("lose", lose),
        "lose_bytes": _inputs.number("lose_bytes", lose_bytes),
        "random_loss": _inputs.share("random_loss", random_loss),
        "packet_bytes": _inputs.optional_number("packet_bytes", packet_bytes),
        "bare": bool(bare),
        "keyed": bool(keyed),
        "format": _inputs.number("format", format),
        "noise": _inputs.share("noise", noise),
        "tolerance": _inputs.share("tolerate", tolerate),
        "flips": _inputs.optional_number("flips", flips),
        "longest_stream": None if expansion is None else longest_stream(size or 0, expansion),
    }
    return Plan(interruptibly(lambda: _native.find_packet_plan(terms)))


def _ticket_of(plan: Plan) -> str:
    return _inputs.instance("plan", plan, Plan).ticket


class Packet(bytes):
    """The bytes to send. Under a bare plan the link must carry `number` too."""

    number: int


class Sender:
    """Turns a message into packets as it arrives. Each method returns the packets that are ready.

    Different messages under one plan need different `identifier`s. The default is random.
    """

    def __init__(self, plan: Plan, identifier: int | None = None) -> None:
        if identifier is None:
            identifier = secrets.randbits(32)
        self._sender = _native.Sender(
            _ticket_of(plan), _inputs.number("identifier", identifier, 32)
        )
        self._room = plan.message_bytes

    def push(self, data: BytesLike) -> list[Packet]:
        """Takes the next bytes of the message."""
        return list(self._write(_inputs.as_bytes("data", data)))

    def flush(self) -> list[Packet]:
        """Pads an endless stream until all that was pushed is protected. Call it on a pause."""
        self._sender.flush()
        return list(self._ready())

    def finish(self) -> list[Packet]:
        """Ends the message. A finite one must have been pushed whole."""
        return list(self._end())

    def _write(self, data: bytes) -> Iterator[Packet]:
        if self._room is not None:
            if len(data) > self._room:
                raise ValueError(
                    f"the message has room for {self._room} more bytes, not {len(data)}"
                )
            self._room -= len(data)
        taken = 0
        while taken < len(data):
            taken += self._sender.write(data, taken)
            yield from self._ready()

    def _end(self) -> Iterator[Packet]:
        self._sender.finish()
        self._room = 0
        return self._ready()

    def _ready(self) -> Iterator[Packet]:
        while batch := self._sender.take(_PACKETS_IN_A_CALL):
            for number, payload in batch:
                packet = Packet(payload)
                packet.number = number
                yield packet


def send(plan: Plan, message: Source) -> Iterator[Packet]:
    """Yields the packets of `message`: bytes-like, a binary file, or an iterable of pieces.

    A bytes-like message is identified by its content, so sending it again is another lap of the
    same stream.
    """
    identifier = None
    if _inputs.view(message) is not None:
        message = _inputs.as_bytes("message", message)
        identifier = _native.identifier(message)
        size = _inputs.instance("plan", plan, Plan).message_bytes
        if size not in (None, len(message)):
            raise ValueError(f"the message has {len(message)} bytes, but the plan is for {size}")
    return _packets(Sender(plan, identifier), message)


def _packets(sender: Sender, message: Source) -> Iterator[Packet]:
    for piece in _inputs.pieces("message", message):
        yield from sender._write(piece)
    yield from sender._end()


@dataclass(frozen=True)
class Report:
    """What a receiver has seen so far."""

    written: int
    packets_received: int
    packets_lost: int
    foreign_frames: int
    """The intact frames of other messages under the same plan."""
    skipped_bytes: int
    """The bytes that were in no intact frame."""
    awaits_lap: bool
    """A finite stream has passed a part that the receiver lacks, and must come round again."""
    gaps: int
    """How often a resuming receiver left out part of the message."""
    missed_bytes: int
    last_gap: tuple[int, int] | None
    """The offset and the length of the latest gap."""
    restarts: int
    """How often a resuming receiver turned to a new endless stream."""
    packets_repeated: int = 0
    """How many of `packets_received` had come before."""
    rejected_frames: int = 0
    """The frames that failed a check."""
    stale_frames: int = 0
    """The authentic frames that came twice, too late, or with a serial that is not taken."""


class Receiver:
    """Takes packets as they come, lost, damaged or repeated, and gives out the message in order.

    With `resume` it goes on after loss past the budget, and counts the gaps in its `report`.

    Attributes:
        done: The message is complete.
    """

    def __init__(self, plan: Plan, *, resume: bool = False) -> None:
        self._receiver = _native.Receiver(_ticket_of(plan), bool(resume))
        self._plan = plan
        self.done = False

    @property
    def report(self) -> Report:
        """What has been seen so far."""
        return Report(**self._receiver.report())

    def push(self, data: BytesLike, number: int | None = None) -> bytes:
        """Takes a datagram, or frames cut anywhere, and returns the bytes that it completes.

        A bare packet comes whole, with its `number` unless it is a `Packet`.

        Raises:
            DecodeError: The receiver has given up.
        """
        output, done = _push.gather(self._pushes(data, number))
        self.done |= done
        return output

    def finish(self) -> Report:
        """Checks that the message is complete. It changes nothing, so more may still be pushed.

        Raises:
            DecodeError: It is not, and why.
        """
        if (shortfall := self._receiver.shortfall()) is not None:
            raise _push.DecodeError(shortfall)
        return self.report

    def read_from(self, packets: Source) -> Iterator[bytes]:
        """Yields the message in pieces, taking no more `packets` than it needs, and finishes.

        They are an iterable, or frames end to end in a bytes-like object or a binary file.
        """
        return _push.outputs(self._calls(packets))

    def _calls(self, packets: Source) -> Iterator[bytes]:
        # Bare packets must keep their bounds and their numbers.
        parts = _inputs.parts if self._plan.bare else _inputs.pieces
        for part in parts("packets", packets):
            yield self.push(part)
            if self.done:
                break
        self.finish()

    def _pushes(self, data: BytesLike, number: int | None) -> Iterable[_push.Pushed]:
        if not self._plan.bare:
            if number is not None:
                raise ValueError("a frame carries its own number: only a bare plan takes one")
            return (self._receiver.push(piece, None) for piece in _inputs.cut("data", data))
        if number is None:
            if not isinstance(data, Packet):
                raise ValueError("a bare packet must come with its number")
            number = data.number
        payload = _inputs.as_bytes("data", data)
        if len(payload) != self._plan.packet_bytes:
            raise ValueError(f"a packet has {self._plan.packet_bytes} bytes, not {len(payload)}")
        return [self._receiver.push(payload, _inputs.number("number", number, 32))]


def receive(plan: Plan, packets: Source) -> bytes:
    """Returns the whole message, from the `packets` that arrived.

    Raises:
        DecodeError: Too many were lost. The error's `partial` holds a prefix that is right.
    """
    return _push.join(Receiver(plan).read_from(packets))


def attacks() -> dict[str, str]:
    """The name and the description of each way in which a `Dropper` can lose packets."""
    return dict(_native.loss_attacks())


class Dropper:
    """A link that loses all the packets that the plan allows, and no more.

    Args:
        attack: One of `attacks()`.
        budget: How many packets may be lost at once, in place of the plan's budget.
        seed: The seed of the dropper's random choices.

    Attributes:
        dropped: The packets lost so far.
    """

    def __init__(
        self, plan: Plan, attack: str = "random", *, budget: int | None = None, seed: int = 0
    ) -> None:
        self._dropper = _native.Dropper(
            _ticket_of(plan),
            _inputs.instance("attack", attack, str),
            _inputs.optional_number("budget", budget),
            _inputs.number("seed", seed),
        )
        self.dropped = 0

    def over(self, packets: Iterable[T]) -> Iterator[T]:
        """Yields the `packets` that get through."""
        for packet in packets:
            if self._dropper.drops_next():
                self.dropped += 1
            else:
                yield packet
