"""A scheme written in Python, as the attacks see it."""

import copy
from dataclasses import dataclass
from typing import Protocol

from . import _inputs
from ._inputs import BytesLike
from ._push import DecodeError


class VictimDecoder(Protocol):
    """A one-pass decoder. `copy.deepcopy` must copy all its state, random state included.

    It may also have `finish()`, for the end of the stream, and `push_erased(zeros)`, for bytes that
    it is told are lost. It gives up by writing no more, or by raising `DecodeError`.
    """

    def push(self, data: bytes, /) -> BytesLike | None:
        """Reads any number of bytes, and returns the next bytes of the message, if any."""


class Victim(Protocol):
    """A scheme, for messages of one length.

    It may also have `packet_bytes`, if its stream is made of packets that are lost whole.
    """

    @property
    def message_bytes(self) -> int:
        """The length of a message."""

    @property
    def memory_bytes(self) -> int:
        """The size of a decoder's state. It sets the attack's scale."""

    def encode(self, message: bytes, /) -> BytesLike:
        """Returns the stream of `message`."""

    def start(self, seed: int, /) -> VictimDecoder:
        """Returns a decoder whose randomness all comes from `seed`."""


class Scheme:
    """A victim as the native module calls it: its sizes are checked, and it returns bytes."""

    def __init__(self, victim: Victim) -> None:
        for name in ("message_bytes", "memory_bytes", "encode", "start"):
            if not hasattr(victim, name):
                raise TypeError(f"a victim needs `{name}`, which {type(victim).__name__} lacks")
        self.victim = victim
        self.message_bytes = _inputs.number("message_bytes", victim.message_bytes)
        self.memory_bytes = _inputs.number("memory_bytes", victim.memory_bytes)
        self.packet_bytes = _inputs.number("packet_bytes", getattr(victim, "packet_bytes", 1), 30)

    def encode(self, message: bytes) -> bytes:
        return _inputs.as_bytes("a victim's stream", self.victim.encode(message))

    def start(self, seed: int) -> "_Running":
        return _Running(self.victim.start(seed))


@dataclass
class _Running:
    """A decoder as the native module calls it: every method exists, and takes and returns bytes."""

    decoder: VictimDecoder
    has_given_up: bool = False

    def push(self, data: bytes) -> bytes:
        return self._call("push", data)

    def push_erased(self, zeros: bytes) -> bytes:
        return self._call("push_erased" if hasattr(self.decoder, "push_erased") else "push", zeros)

    def finish(self, _: bytes) -> bytes:
        return self._call("finish") if hasattr(self.decoder, "finish") else b""

    def copy(self) -> "_Running":
        return copy.deepcopy(self)

    def _call(self, method: str, *arguments: bytes) -> bytes:
        if self.has_given_up:
            return b""
        try:
            output = getattr(self.decoder, method)(*arguments)
        except DecodeError as error:
            self.has_given_up = True
            return error.partial
        return b"" if output is None else _inputs.as_bytes("a decoder's output", output)
