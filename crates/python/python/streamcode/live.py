"""Live plans: endless streams on a clock, whose delay is bounded in seconds.

Send one with `streamcode.link.Transmitter` and its `tick`, and receive it with a `Listener`.
"""

from dataclasses import dataclass

from . import _inputs, _native
from ._inputs import Share
from ._waiting import interruptibly
from .packet import Plan

__all__ = ["Timing", "plan", "timing"]


def plan(
    memory: int,
    latency: float,
    *,
    outage: float = 0,
    source_rate: int | None = None,
    max_delay: float | None = None,
    random_loss: Share = 0,
    packet_bytes: int | None = None,
    keyed: bool = False,
) -> Plan:
    """Finds the live plan that asks least of the link. Times are in seconds.

    Args:
        memory: The receiver's memory, in bytes.
        latency: The longest that the sender waits between packets while it has data.
        outage: The longest time for which the link may lose every packet.
        source_rate: The bytes that the source gives a second. The default is one slice in each
            `latency`.
        max_delay: The longest that loss may delay a byte. The default is 3 outages and 20
            latencies.
        random_loss: Beside an outage, the chance that each packet is lost.
        packet_bytes: The most bytes in a frame. The default suits UDP.
        keyed: Plans frames that are encrypted and authenticated.

    Raises:
        ValueError: No plan fits. The message says what would.
    """
    terms = {
        "memory": _inputs.number("memory", memory),
        "latency": _inputs.real("latency", latency),
        "outage": _inputs.real("outage", outage),
        "source_rate": _inputs.optional_number("source_rate", source_rate),
        "max_delay": None if max_delay is None else _inputs.real("max_delay", max_delay),
        "random_loss": _inputs.share("random_loss", random_loss),
        "packet_bytes": _inputs.optional_number("packet_bytes", packet_bytes),
        "keyed": bool(keyed),
    }
    return Plan(interruptibly(lambda: _native.find_live_plan(terms)))


@dataclass(frozen=True)
class Timing:
    """The times of a live plan in seconds, and its rates in bytes a second."""

    tick: float
    """The time from one slice of new data to the next, which is the delay with no loss."""
    latency: float
    delay: float
    """The worst delay under loss within the budget."""
    longest_outage: float
    """The longest outage that is survived if nothing else is lost."""
    capacity: int
    """The most of the message that the plan carries."""
    peak_link_rate: int
    """What is sent if every frame is full."""


def timing(plan: Plan) -> Timing:
    """The times and rates of a live plan."""
    return Timing(**_native.describe_timing(_inputs.instance("plan", plan, Plan).ticket))
