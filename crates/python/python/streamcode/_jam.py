"""Attacks on a stream's bits."""

from collections.abc import Iterator

from . import _inputs, _native
from ._flips import Plan, ticket_of
from ._inputs import BytesLike, Source


def attacks(plan: Plan) -> dict[str, str]:
    """The name and the description of each attack that can be aimed at `plan`."""
    return dict(_native.attacks(ticket_of(plan)))


class Jammer:
    """Flips an exact number of a stream's bits as it goes by. It knows only the plan.

    Args:
        attack: One of `attacks(plan)`.
        flips: How many bits to flip. The default is the plan's budget, and more is allowed.
        seed: The seed of the jammer's random choices.
        target_bit: The bit of the message that an aimed attack tries to change.

    Attributes:
        flipped: The bits flipped so far.
    """

    def __init__(
        self,
        plan: Plan,
        attack: str = "noise",
        *,
        flips: int | None = None,
        seed: int = 0,
        target_bit: int | None = None,
    ) -> None:
        self._jammer = _native.Jammer(
            ticket_of(plan),
            _inputs.instance("attack", attack, str),
            _inputs.optional_number("flips", flips),
            _inputs.number("seed", seed),
            _inputs.optional_number("target_bit", target_bit),
        )
        self.flipped = 0

    def jam(self, data: BytesLike) -> bytes:
        """Returns the next bytes of the stream, damaged."""
        return b"".join(self.over(_inputs.cut("data", data)))

    def over(self, stream: Source) -> Iterator[bytes]:
        """Yields `stream` in pieces, damaged."""
        for piece in _inputs.pieces("stream", stream):
            damaged, self.flipped = self._jammer.jam(piece)
            yield damaged
