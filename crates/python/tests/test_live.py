"""Live plans and records, on a simulated clock."""

import math
import random

import pytest

from streamcode import link, live, packet, record

PERIOD = 0.02
RECORDS = [random.Random(number).randbytes(number % 40) for number in range(100)]


def carry(plan, outage, key=None, start=0.0):
    """Sends a record each `PERIOD` through an outage. Returns each arrival with its delay."""
    transmitter, listener = link.Transmitter(plan, key=key), link.Listener(key=key, resume=True)
    writer, reader, now, arrived = record.Writer(), record.Reader(), start, []
    while (deadline := transmitter.deadline) is not None:
        due = start + writer.count * PERIOD
        if writer.count < len(RECORDS) and due <= max(deadline, now):
            now = max(now, due)
            assert transmitter.push(writer.write(RECORDS[writer.count])) == []
            if writer.count == len(RECORDS):
                transmitter.finish()
            continue
        now = max(now, deadline)
        frames = transmitter.tick(now)
        assert frames
        for frame in [] if 0.5 <= now - start < 0.5 + outage else frames:
            found = reader.hear(listener.push_datagram(frame))
            arrived += [(each, now - start - each.number * PERIOD) for each in found]
    assert listener.done
    assert all(each.data == RECORDS[each.number] for each, _ in arrived)
    return arrived


@pytest.mark.parametrize("key", [None, link.Key.generate()])
@pytest.mark.parametrize("start", [0.0, 1.8e9])
def test_records_arrive_within_the_plans_delays(key, start):
    plan = record.plan_for(live.plan(16384, 0.01, outage=0.1, keyed=key is not None))
    timing = live.timing(plan)
    assert plan.live
    assert timing.delay <= 0.5
    for outage, most in [(0, timing.tick), (0.1, timing.delay)]:
        arrived = carry(plan, outage, key, start)
        assert len(arrived) == len(RECORDS)
        assert max(delay for _, delay in arrived) <= most + 1e-6


def test_past_the_budget_the_missed_records_are_counted():
    arrived = carry(record.plan_for(live.plan(16384, 0.01, outage=0.1)), 1)
    assert 50 <= len(arrived) < len(RECORDS)
    assert sum(each.missed for each, _ in arrived) == len(RECORDS) - len(arrived)


def test_a_fast_source_congests_the_transmitter():
    plan = live.plan(16384, 0.01)
    transmitter = link.Transmitter(plan)
    assert not transmitter.congested
    transmitter.push(bytes(live.timing(plan).capacity))
    assert transmitter.congested


def test_skipped_and_overlong_records_are_missed_and_a_new_stream_starts_afresh():
    writer, reader = record.Writer(), record.Reader(longest=4)
    writer.skip(2)
    events = [link.Notice("chosen", None), link.Data(0, writer.write(b"12345") + writer.write(b""))]
    assert reader.hear(events * 2) == [record.Record(b"", 3, 3)] * 2


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: live.plan(16384, -1), "latency"),
        (lambda: live.plan(16384, 0.01, outage=math.nan), "outage"),
        (lambda: live.plan(16384, 0.01, outage=0.1, max_delay=0.1), "worst delay"),
        (lambda: live.timing(packet.plan(100, 4096, lose=0.1)), "not live"),
        (lambda: record.plan_for(packet.plan(100, 4096, lose=0.1)), "endless"),
        (lambda: link.send(live.plan(16384, 0.01), b""), "tick"),
        (lambda: packet.send(live.plan(16384, 0.01), b""), "transmitter"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
