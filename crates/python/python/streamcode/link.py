"""The two ends of a one-way link, with all that the command has: keys, reordering and rivals.

Plans come from `streamcode.packet.plan`. Nothing here does I/O or reads a clock, except for a
sender's default serial.
"""

import itertools
import secrets
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NoReturn, TypeAlias

from . import _inputs, _native, _push
from ._inputs import BytesLike, Source
from .packet import Plan, Report

__all__ = [
    "Data",
    "Event",
    "Gap",
    "Key",
    "Listener",
    "Notice",
    "Transmitter",
    "receive",
    "send",
]

_NAME_BYTES = 16


class Key:
    """The secret that one sender shares with its receivers.

    `text` is the content of a key file, in any common encoding. The native copy of the key is
    wiped when it is dropped, but Python cannot wipe `text`.
    """

    def __init__(self, text: str | BytesLike) -> None:
        encoded = text.encode() if isinstance(text, str) else _inputs.as_bytes("text", text)
        self._key = _native.Key(encoded)

    @classmethod
    def generate(cls) -> "Key":
        """A new key from the system's generator."""
        return cls(secrets.token_hex(32))

    def reveal(self) -> str:
        """The secret as the line of a key file, which only its owner should be able to read."""
        return self._key.reveal()


def _native_key(key: Key | None) -> _native.Key | None:
    return None if key is None else _inputs.instance("key", key, Key)._key


class Transmitter:
    """Turns a message into frames as it arrives. Each method returns the frames that are ready.

    Args:
        key: For a plan that was made with `keyed=True`.
        serial: Under a key, a number above that of every earlier run. The default is the time in
            microseconds.
        datagrams: Whether each frame travels as a datagram. Under a plan of format 2 the ticket
            is then put among the frames.

    Attributes:
        serial: The serial of this run, or `None` without a key.
    """

    def __init__(
        self,
        plan: Plan,
        *,
        key: Key | None = None,
        serial: int | None = None,
        datagrams: bool = False,
        _name: bytes | None = None,
    ) -> None:
        if _inputs.instance("plan", plan, Plan).bare:
            raise ValueError("bare packets need their numbers, which packet.Sender gives")
        if key is None and serial is not None:
            raise ValueError("only frames under a key have a serial")
        if key is not None and serial is None:
            serial = time.time_ns() // 1000
        self.serial = _inputs.optional_number("serial", serial)
        self._room = plan.message_bytes
        name = _name or secrets.token_bytes(_NAME_BYTES)
        self._transmitter = _native.Transmitter(
            plan.ticket, name, _native_key(key), self.serial or 0, bool(datagrams)
        )

    def push(self, data: BytesLike) -> list[bytes]:
        """Takes the next bytes of the message."""
        data = _inputs.as_bytes("data", data)
        if self._room is not None:
            if len(data) > self._room:
                raise ValueError(
                    f"the message has room for {self._room} more bytes, not {len(data)}"
                )
            self._room -= len(data)
        pieces = _inputs.cut("data", data)
        return [frame for piece in pieces for frame in self._transmitter.send(piece)]

    def flush(self) -> list[bytes]:
        """Pads an endless stream until all that was pushed is protected. Call it on a pause."""
        return self._transmitter.flush()

    def finish(self) -> list[bytes]:
        """Ends the message. A finite one must have been pushed whole."""
        return self._transmitter.finish()

    def tick(self, seconds: float) -> list[bytes]:
        """The frames of a live plan that are due by this time, such as `time.monotonic()`.

        Under a live plan only this method gives frames: `push` queues its bytes, and `finish` marks
        their end.
        """
        return self._transmitter.tick(_inputs.real("seconds", seconds))

    @property
    def deadline(self) -> float | None:
        """When to `tick` next. It is `None` after a live plan's last frame, and for other plans."""
        return self._transmitter.deadline()

    @property
    def congested(self) -> bool:
        """A live plan has queued a second's worth. Make the source wait, or drop its records."""
        return self._transmitter.is_congested()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a transmitter cannot be copied, since copies would reuse its nonces")


def send(
    plan: Plan,
    message: Source,
    *,
    key: Key | None = None,
    serial: int | None = None,
    laps: int | None = 1,
    datagrams: bool = False,
) -> Iterator[bytes]:
    """Yields the frames of `message`: bytes-like, a binary file, or an iterable of pieces.

    A bytes-like message under a finite plan is named by its content, so two runs over it serve the
    same receiver. Only such a message can be sent for several `laps`, or with `None` for ever.
    The other arguments are those of `Transmitter`.
    """
    size = _inputs.instance("plan", plan, Plan).message_bytes
    if plan.live:
        raise ValueError("a live plan needs a clock: use a Transmitter, and call its tick")
    count = _inputs.optional_number("laps", laps)
    name = None
    if size is not None and _inputs.view(message) is not None:
        message = _inputs.as_bytes("message", message)
        if size != len(message):
            raise ValueError(f"the message has {len(message)} bytes, but the plan is for {size}")
        name = _native.message_name(message, _native_key(key))
    elif count != 1:
        raise ValueError("only a bytes-like message under a finite plan can repeat")
    transmitter = Transmitter(plan, key=key, serial=serial, datagrams=datagrams, _name=name)
    return _laps(transmitter, message, itertools.count() if count is None else range(count), size)


def _laps(
    transmitter: Transmitter, message: Source, laps: Iterable[int], size: int | None
) -> Iterator[bytes]:
    for lap in laps:
        if lap:
            transmitter._transmitter.next_lap()
            transmitter._room = size
        for piece in _inputs.pieces("message", message):
            yield from transmitter.push(piece)
        yield from transmitter.finish()


@dataclass(frozen=True)
class Data:
    """The next bytes of the message, and their place in it."""

    offset: int
    data: bytes


@dataclass(frozen=True)
class Gap:
    """Bytes of the message that a resuming listener left out."""

    offset: int
    length: int


@dataclass(frozen=True)
class Notice:
    """News of a stream, by its `kind`.

    - "chosen": the output that follows is of a stream of `plan`.
    - "restart": a resuming listener left an endless stream for a new one. There is no `plan`.
    - "rival": a stream of `plan` is ignored, because the listener is bound to another.
    - "too_large": a stream of `plan` is ignored, because it needs too much memory.
    """

    kind: str
    plan: Plan | None


Event: TypeAlias = Data | Gap | Notice


def _event(kind: str, offset: int, length: int, data: bytes) -> Event:
    if kind == "data":
        return Data(offset, data)
    if kind == "gap":
        return Gap(offset, length)
    return Notice(kind, Plan(data.decode()) if data else None)


def _bytes_in(events: Iterable[Event]) -> bytes:
    return b"".join(event.data for event in events if isinstance(event, Data))


class Listener:
    """Receives a stream from a link that loses, damages, repeats and reorders frames.

    Each method that takes input returns the events that it caused. If the listener gives up, the
    method raises `DecodeError`, whose `partial` holds the bytes of that call.

    Args:
        plan: Takes only this plan. It must be given if its `needs_ticket` is true, unless its
            sender announces it in datagrams.
        key: Takes only frames that are authentic under this key.
        serial: Under a key, takes only the run with this serial. A plan against jamming needs it.
        after: Under a key, takes only runs with a serial above this.
        checkpoint: Goes on from an earlier listener's `checkpoint`. Under a key it takes only
            the rest of that run, or a later one.
        memory: The most that a stream may ask for. The default is the plan's, or 64 MiB.
        reorder: How many packets to hold while an earlier one is missing.
        scratch: The most bytes to take beside the plan's memory, in which lost packets are
            restored several times faster. It never takes the listener past `memory`.
        resume: Goes on after loss past the budget, and tells of each `Gap`.
        soft: Takes a signed byte for each bit of the plan's coded frames, by `push_soft` alone.

    Attributes:
        done: The message has ended.
    """

    def __init__(
        self,
        plan: Plan | None = None,
        *,
        key: Key | None = None,
        serial: int | None = None,
        after: int | None = None,
        checkpoint: BytesLike | None = None,
        memory: int | None = None,
        reorder: int = 0,
        scratch: int = 0,
        resume: bool = False,
        soft: bool = False,
    ) -> None:
        if serial is not None and after is not None:
            raise ValueError("give serial or after, not both")
        saved = None if checkpoint is None else _inputs.as_bytes("checkpoint", checkpoint)
        terms = {
            "plan": None if plan is None else _inputs.instance("plan", plan, Plan).ticket,
            "memory": _inputs.optional_number("memory", memory),
            "resume": bool(resume),
            "soft": bool(soft),
            "reorder": _inputs.number("reorder", reorder, 32),
            "scratch": _inputs.number("scratch", scratch, 32),
            "serial": _inputs.optional_number("serial", serial),
            "after": _inputs.optional_number("after", after),
            "checkpoint": saved,
        }
        self._listener = _native.Listener(terms, _native_key(key))
        self.done = False

    def push(self, data: BytesLike) -> list[Event]:
        """Takes the next bytes of a stream of frames, cut anywhere."""
        return self._events(self._listener.push(piece) for piece in _inputs.cut("data", data))

    def push_datagram(self, datagram: BytesLike) -> list[Event]:
        """Takes one datagram."""
        return self._events([self._listener.push_datagram(_inputs.as_bytes("datagram", datagram))])

    def push_bare(self, number: int, payload: BytesLike) -> list[Event]:
        """Takes one bare packet, and the number that its sender gave it."""
        whole = _inputs.number("number", number, 32)
        return self._events([self._listener.push_bare(whole, _inputs.as_bytes("payload", payload))])

    def push_soft(self, values: BytesLike) -> list[Event]:
        """Takes a signed byte for each bit, such as a NumPy array of `int8`.

        A byte's most significant bit comes first. A value is positive for a 0 and negative for a 1,
        larger if it is surer, and 0 if the bit is erased.
        """
        buffer = _inputs.view(values)
        if buffer is not None and buffer.itemsize != 1:
            raise TypeError(f"values must be signed bytes, not items of {buffer.itemsize} bytes")
        pieces = _inputs.cut("values", values)
        return self._events(self._listener.push_soft(piece) for piece in pieces)

    def skip(self, count: int) -> list[Event]:
        """Passes over `count` bytes of a stream against jamming that are known to be lost."""
        return self._events([self._listener.skip(_inputs.number("count", count))])

    def tick(self, seconds: float) -> list[Event]:
        """Sets the clock, as to `time.monotonic()`. Call it before each push and at `deadline`.

        A missing packet is given up after 0.2 s by this clock, or a live plan's latency if that is
        less, or when `reorder` is exceeded.
        """
        return self._events([self._listener.tick(_inputs.real("seconds", seconds))])

    def finish(self) -> list[Event]:
        """Ends the input, and decodes all that is held.

        Raises:
            DecodeError: The message has not ended, and why.
        """
        return self._events([self._listener.finish()])

    @property
    def deadline(self) -> float | None:
        """When to `tick` if no input comes before."""
        return self._listener.deadline()

    @property
    def frames_taken(self) -> int:
        """Reset a time-out only when this grows, so that other traffic cannot put it off."""
        return self._listener.frames_taken()

    @property
    def checkpoint(self) -> bytes | None:
        """Where the listener has got to. Store it only once the output so far is safe."""
        return self._listener.checkpoint()

    @property
    def report(self) -> Report:
        """What has been seen so far."""
        return Report(**self._listener.report())

    def _events(self, calls: Iterable[_push.Heard]) -> list[Event]:
        events: list[Event] = []
        for told, done, failure in calls:
            events += itertools.starmap(_event, told)
            if failure is not None:
                raise _push.DecodeError(failure, _bytes_in(events))
            self.done |= done
        return events


def receive(
    frames: Source,
    plan: Plan | None = None,
    *,
    key: Key | None = None,
    serial: int | None = None,
    after: int | None = None,
    memory: int | None = None,
    reorder: int = 0,
) -> bytes:
    """Returns the whole message, taking no more `frames` than it needs.

    They are an iterable of pieces cut anywhere, a bytes-like object or a binary file. The other
    arguments are those of `Listener`.

    Raises:
        DecodeError: The message is not whole. The error's `partial` holds a prefix that is right.
    """
    # The whole message is held anyway, so scratch space costs little.
    listener = Listener(
        plan, key=key, serial=serial, after=after, memory=memory, reorder=reorder, scratch=1 << 20
    )

    def calls() -> Iterator[bytes]:
        for piece in _inputs.pieces("frames", frames):
            yield _bytes_in(listener.push(piece))
            if listener.done:
                return
        yield _bytes_in(listener.finish())

    return _push.join(_push.outputs(calls()))
