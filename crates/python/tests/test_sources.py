"""Sources whose bytes come when they come: serial ports, and non-blocking pipes and sockets."""

import io
import os
import random
import socket
import threading
import time
from concurrent.futures import Future
from contextlib import suppress

import pytest
import serial

import streamcode
from streamcode import DecodeError, packet

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it needs pseudo-terminals and pipes")

MESSAGE = random.Random(1).randbytes(3000)
PLAN = packet.plan(len(MESSAGE), 4096, lose="10%", packet_bytes=222)


def background(work):
    """Runs `work` on a daemon thread, so that a hang fails the test and not the whole run."""
    outcome = Future()

    def run():
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome


def write_with_pauses(write, data):
    for part in (data[: len(data) // 2], data[len(data) // 2 :]):
        time.sleep(0.05)
        write(part)


@pytest.fixture
def line():
    """The far end of a pseudo-terminal, and the name of its port."""
    wire, port = os.openpty()
    with open(wire, "wb", buffering=0) as far_end, open(port, "rb"):
        yield far_end, os.ttyname(port)


@pytest.mark.parametrize("timeout", [None, 0, 600])
@pytest.mark.parametrize("has_packets", [True, False])
def test_a_receiver_on_a_pyserial_port_returns_when_the_message_is_whole(
    line, timeout, has_packets
):
    if has_packets:
        plan, receive, stream = PLAN, packet.receive, b"".join(packet.send(PLAN, MESSAGE))
    else:
        plan, receive = streamcode.plan(len(MESSAGE), 8192, tolerate="0.1%"), streamcode.decode
        stream = streamcode.encode(plan, MESSAGE)
    wire, name = line

    def write(part):
        # The receiver may leave before the end of the stream.
        with suppress(OSError, ValueError):
            wire.write(part)

    with serial.Serial(name, timeout=timeout) as port:
        received = background(lambda: receive(plan, port))
        background(lambda: write_with_pauses(write, stream))
        assert received.result(60) == MESSAGE


def test_the_timeout_of_a_pyserial_port_ends_the_stream(line):
    with serial.Serial(line[1], timeout=0.05) as port, pytest.raises(DecodeError):
        background(lambda: packet.receive(PLAN, port)).result(60)


class WithoutDescriptor(io.RawIOBase):
    def __init__(self, file):
        self.readinto = file.readinto

    def readable(self):
        return True


@pytest.mark.parametrize("kind", ["buffered", "raw", "socket", "without a descriptor"])
def test_a_pause_on_a_non_blocking_file_is_not_its_end(kind):
    plan = packet.plan(None, 4096, lose_bytes=2000, packet_bytes=200)
    near, far = socket.socketpair()
    near.setblocking(False)
    with near, far, open(near.fileno(), "rb", buffering=0, closefd=False) as raw:
        source = {
            "buffered": lambda: io.BufferedReader(raw),
            "raw": lambda: raw,
            "socket": lambda: near.makefile("rb"),
            "without a descriptor": lambda: io.BufferedReader(WithoutDescriptor(raw)),
        }[kind]()
        sent = background(lambda: list(packet.send(plan, source)))
        write_with_pauses(far.sendall, MESSAGE)
        far.shutdown(socket.SHUT_WR)
        assert packet.receive(plan, sent.result(60)) == MESSAGE
