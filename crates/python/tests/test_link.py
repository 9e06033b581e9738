import copy
import random
from array import array

import pytest

from streamcode import DecodeError, link, packet

MESSAGE = random.Random(1).randbytes(52_000)
KEY = link.Key.generate()


def make_plan(size=52_000, **terms):
    return packet.plan(size, 8192, lose_bytes=5000, packet_bytes=250, **terms)


def data_in(events):
    return b"".join(event.data for event in events if isinstance(event, link.Data))


@pytest.mark.parametrize("format", [2, 3])
def test_datagrams_need_no_plan_and_may_be_reordered(format):
    plan = make_plan(format=format)
    assert (plan.format, plan.needs_ticket, plan.keyed) == (format, format == 2, False)
    sent = list(link.send(plan, MESSAGE, datagrams=True))[plan.budget_packets :]
    shuffled = [frame for at in range(0, len(sent), 16) for frame in sent[at : at + 16][::-1]]
    listener = link.Listener(reorder=16, scratch=1 << 16)
    events = [event for frame in shuffled for event in listener.push_datagram(frame)]
    events += listener.finish()
    assert events[0] == link.Notice("chosen", plan) and data_in(events) == MESSAGE


def test_a_key_shuts_out_forgers_and_recordings():
    plan = make_plan(keyed=True)
    forged = bytes(len(MESSAGE))
    others = [
        *link.send(plan, forged, key=link.Key.generate()),
        *link.send(plan, forged, key=KEY, serial=6),
        *link.send(make_plan(), forged),
    ]
    sent = list(link.send(plan, MESSAGE, key=link.Key(KEY.reveal().encode("utf-16")), serial=7))
    assert link.receive(others + sent[plan.budget_packets :], key=KEY, after=6) == MESSAGE
    for key, cause in [(None, "needs that key"), (link.Key.generate(), "wrong key")]:
        with pytest.raises(DecodeError, match=cause):
            link.receive(sent, key=key)


def test_a_checkpoint_goes_on_in_the_next_lap_and_then_refuses_a_replay():
    plan = make_plan(keyed=True)
    laps = list(link.send(plan, MESSAGE, key=KEY, laps=2))
    first = link.Listener(key=KEY)
    head = data_in(first.push(b"".join(laps[: plan.packets // 2])))
    second = link.Listener(key=KEY, checkpoint=first.checkpoint)
    events = second.push(b"".join(laps[plan.packets - 9 :]))
    assert events[1].offset == len(head) > 0 and head + data_in(events) == MESSAGE
    third = link.Listener(key=KEY, checkpoint=second.checkpoint)
    assert third.push(b"".join(laps)) == [] and third.report.stale_frames == len(laps)


def test_the_clock_gives_up_a_missing_packet_and_a_gap_is_an_event():
    transmitter = link.Transmitter(make_plan(None))
    sent = transmitter.push(MESSAGE) + transmitter.flush()
    listener = link.Listener(reorder=1000, resume=True)
    events = listener.tick(5) + listener.push(b"".join(sent[:100] + sent[200:]))
    assert listener.deadline == pytest.approx(5.2) and listener.report.packets_lost == 0
    events += listener.tick(5.3)
    (gap,) = (event for event in events if isinstance(event, link.Gap))
    assert data_in(events) == MESSAGE[: gap.offset] + MESSAGE[gap.offset + gap.length :]


def test_soft_values_cross_a_noisy_link_that_inverts_them():
    plan = packet.plan(5000, 4096, noise="2%", packet_bytes=200)
    stream = b"".join(link.send(plan, MESSAGE[:5000]))
    noise = random.Random(2)
    bits = (byte >> place & 1 for byte in stream for place in reversed(range(8)))
    values = array("b", (round((40 * bit - 20) + noise.gauss(0, 9)) for bit in bits))
    assert data_in(link.Listener(plan, soft=True).push_soft(values)) == MESSAGE[:5000]
    with pytest.raises(TypeError, match="signed bytes"):
        link.Listener(plan, soft=True).push_soft(array("f", [1.0]))


def test_a_jammed_stream_survives_its_flips_and_a_skipped_outage():
    plan = packet.plan(5000, 4096, keyed=True, tolerate="5%", lose_bytes=3000)
    assert plan.needs_serial and plan.tolerance >= 0.05
    stream = bytearray(b"".join(link.send(plan, MESSAGE[:5000], key=KEY, serial=9)))
    stream[::20] = bytes(byte ^ 0xFF for byte in stream[::20])
    listener = link.Listener(plan, key=KEY, serial=9)
    events = listener.push(stream[:100]) + listener.skip(3000) + listener.push(stream[3100:])
    assert listener.done and data_in(events) == MESSAGE[:5000]
    assert packet.plan(5000, 4096, keyed=True, expansion=20).expansion <= 20
    assert packet.plan(5000, 4096, keyed=True, flips=999).budget_flips >= 999


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: link.Key("secret"), ValueError, "holds no key"),
        (lambda: link.Transmitter(make_plan(keyed=True)), ValueError, "needs its key"),
        (lambda: link.Transmitter(make_plan(), key=KEY), ValueError, "not keyed"),
        (lambda: link.Transmitter(make_plan(), serial=1), ValueError, "under a key"),
        (lambda: copy.copy(link.Transmitter(make_plan())), TypeError, "nonces"),
        (lambda: link.send(make_plan(), [MESSAGE], laps=2), ValueError, "can repeat"),
        (lambda: link.Listener(key=KEY.reveal()), TypeError, "must be a streamcode.link.Key"),
        (lambda: link.Listener(checkpoint=b"x" * 64), ValueError, "damaged"),
        (lambda: packet.Receiver(make_plan(keyed=True)), ValueError, "needs its key"),
        (lambda: make_plan(keyed=True, format=2), ValueError, "needs format 3"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
