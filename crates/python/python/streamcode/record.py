"""Records: datagrams or lines that cross an endless stream whole, or not at all.

A `Writer` makes the bytes for a `streamcode.link.Transmitter`, and a `Reader` takes the events of a
`Listener`. The command reads and writes the same records.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from . import _inputs, _native
from ._inputs import BytesLike
from .link import Data, Event, Notice
from .packet import Plan

__all__ = ["Reader", "Record", "Writer", "plan_for"]


def plan_for(plan: Plan) -> Plan:
    """The same endless plan, with frames that say that they carry records."""
    return Plan(_native.plan_for_records(_inputs.instance("plan", plan, Plan).ticket))


class Writer:
    """Numbers the records of one stream.

    Attributes:
        count: The records written or skipped so far.
    """

    def __init__(self) -> None:
        self.count = 0

    def write(self, record: BytesLike) -> bytes:
        """The bytes to push for the next record, which may be empty and may hold anything."""
        data = _native.write_record(self.count, _inputs.as_bytes("record", record))
        self.count += 1
        return data

    def skip(self, count: int = 1) -> None:
        """Passes over records that the source dropped, so that receivers count them as missed."""
        self.count += _inputs.number("count", count)


@dataclass(frozen=True)
class Record:
    """One whole record."""

    data: bytes
    number: int
    """The records that its sender had before it."""
    missed: int
    """How many records just before it were not delivered."""


class Reader:
    """Gives each record as soon as its last byte comes, in order and never twice.

    A record of more than `longest` bytes counts as missed. That limit is below 256 MiB.
    """

    def __init__(self, longest: int = 1 << 20) -> None:
        self._longest = _inputs.number("longest", longest, 28)
        self._reader = _native.RecordReader(self._longest)

    def hear(self, events: Iterable[Event]) -> list[Record]:
        """The records that a listener's `events` complete. Each new stream numbers them afresh."""
        records: list[Record] = []
        for event in events:
            if isinstance(event, Data):
                records += (Record(*found) for found in self._reader.push(event.offset, event.data))
            elif isinstance(event, Notice) and event.kind == "chosen":
                self._reader = _native.RecordReader(self._longest)
        return records
