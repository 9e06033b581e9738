"""Live plans and records, on a simulated clock."""

import math
import random
import statistics

import pytest

from streamcode import link, live, packet, record

STEADY = [(0.02 * number, random.Random(number).randbytes(number % 40)) for number in range(100)]


def carry(plan, source, loses, key=None):
    """Sends each record of `source` at its time, over a link that `loses` a frame at a time.

    Returns the records that arrived, their delays, and the bytes sent for each of the source.
    """
    plan = record.plan_for(plan)
    transmitter, listener = link.Transmitter(plan, key=key), link.Listener(key=key, resume=True)
    writer, reader = record.Writer(), record.Reader()
    now, sent, arrived, delays = source[0][0], 0, [], []
    while (deadline := transmitter.deadline) is not None:
        if writer.count < len(source) and source[writer.count][0] <= max(deadline, now):
            due, data = source[writer.count]
            now = max(now, due)
            assert transmitter.push(writer.write(data)) == []
            if writer.count == len(source):
                transmitter.finish()
            continue
        now = max(now, deadline)
        frames = transmitter.tick(now)
        assert frames
        for frame in frames:
            sent += len(frame)
            found = [] if loses(now) else reader.hear(listener.push_datagram(frame))
            arrived += found
            delays += (now - source[each.number][0] for each in found)
    assert listener.done
    assert all(each.data == source[each.number][1] for each in arrived)
    return arrived, delays, sent / sum(len(data) for _, data in source)


def down(start, outage):
    return lambda now: start <= now < start + outage


@pytest.mark.parametrize("key", [None, link.Key.generate()])
@pytest.mark.parametrize("start", [0.0, 1.8e9])
def test_records_arrive_within_the_plans_delays(key, start):
    plan = live.plan(16384, 0.01, outage=0.1, keyed=key is not None)
    timing, source = live.timing(plan), [(start + due, data) for due, data in STEADY]
    assert plan.live
    assert timing.delay <= 0.5
    for outage, most in [(0, timing.tick), (0.1, timing.delay)]:
        _, delays, _ = carry(plan, source, down(start + 0.5, outage), key)
        assert len(delays) == len(source)
        assert max(delays) <= most + 1e-6


def test_past_the_budget_the_missed_records_are_counted():
    arrived, _, _ = carry(live.plan(16384, 0.01, outage=0.1), STEADY, down(0.5, 1))
    assert 50 <= len(arrived) < len(STEADY)
    assert sum(each.missed for each in arrived) == len(STEADY) - len(arrived)


LINES = {"latency": 0.05, "outage": 1, "source_rate": 1000, "max_delay": 4, "random_loss": 0.05}
VIDEO = {"latency": 0.02, "source_rate": 500_000, "random_loss": 0.02}
DATAGRAMS = [(0.002632 * number, b"x" * 1316) for number in range(7600)]


@pytest.mark.parametrize(
    ("terms", "source", "figures"),
    [
        (LINES, [(0.1001 * number, b"x" * 100) for number in range(1200)], (6.48, 30, 40)),
        (LINES, [(number // 10 * 1.001, b"x" * 100) for number in range(1200)], (17.3, 79, 87)),
        (VIDEO | {"max_delay": 0.1}, DATAGRAMS, (1.43, 2.2, 5.4)),
        (VIDEO | {"outage": 1, "max_delay": 3}, DATAGRAMS, (2.21, 2.7, 520)),
    ],
)
def test_the_figures_in_the_manual(terms, source, figures):
    """Sent ÷ source, and the median delays in milliseconds with no loss and with random loss."""
    plan, generator = live.plan(4 << 20, **terms), random.Random(1)
    _, clean, cost = carry(plan, source, lambda _: False)
    _, lossy, _ = carry(plan, source, lambda _: generator.random() < terms["random_loss"])
    assert len(lossy) == len(source)
    measured = (cost, 1000 * statistics.median(clean), 1000 * statistics.median(lossy))
    assert measured == pytest.approx(figures, rel=0.03)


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
