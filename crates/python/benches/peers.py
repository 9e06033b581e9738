"""RS(255,223) beside `reedsolo`, its compiled `creedsolo` and `galois`, on the same words.

Times are processor time, on one thread. It fails if a target is missed.
"""

import argparse
import importlib
import os
import random
import statistics
import sys
import time

import streamcode

LENGTH = 255
PARITY = 32
MESSAGE = LENGTH - PARITY
SIZES = {"one word": MESSAGE, "1 MiB": 1 << 20, "functions": MESSAGE}
LEAST_RATIOS = {("1 MiB", "reedsolo"): 300, ("functions", "reedsolo"): 20}
"""How many times faster than a peer we must be. Elsewhere we must only be ahead."""

ROUNDS = 5
TURN_SECONDS = 0.05
"""Work is repeated for this long in each round."""
SLOW_SECONDS = 2
"""Work that takes this long is timed once."""


class Codec:
    """A library with the interface of `reedsolo`."""

    def __init__(self, name):
        self.codec = importlib.import_module(name).RSCodec(PARITY)

    def prepare(self, data, word_length):
        return bytearray(data)

    def encode(self, message):
        return self.codec.encode(message)

    def decode(self, words):
        return self.codec.decode(words)[0]

    def to_bytes(self, result):
        return bytes(result)


class Functions(Codec):
    """The same library through `rs_encode_msg` and `rs_correct_msg`, which take one word."""

    def __init__(self, name):
        self.module = importlib.import_module(name)
        self.module.init_tables()
        self.gen = self.module.rs_generator_poly(PARITY)

    def encode(self, message):
        return self.module.rs_encode_msg(message, PARITY, gen=self.gen)

    def decode(self, word):
        return self.module.rs_correct_msg(word, PARITY)[0]


class Galois:
    """`galois` takes a matrix of words. Making one, and compiling its kernels, are not timed."""

    def __init__(self, name):
        os.environ["NUMBA_NUM_THREADS"] = "1"
        import galois
        import numpy

        self.numpy = numpy
        self.code = galois.ReedSolomon(LENGTH, MESSAGE, c=0)
        word = self.code.encode(self.code.field.Ones(MESSAGE))
        word[0] = 0
        self.code.decode(word)

    def prepare(self, data, word_length):
        symbols = self.numpy.frombuffer(data, self.numpy.uint8)
        whole = len(data) - len(data) % word_length
        parts = [symbols[:whole].reshape(-1, word_length), symbols[whole:]]
        return [self.code.field(part) for part in parts if part.size]

    def encode(self, parts):
        return [self.code.encode(part) for part in parts]

    def decode(self, parts):
        return [self.code.decode(part) for part in parts]

    def to_bytes(self, parts):
        return b"".join(self.numpy.asarray(part, self.numpy.uint8).tobytes() for part in parts)


PEERS = {"reedsolo": Codec, "creedsolo": Codec, "galois": Galois}


def with_errors(rng, words):
    damaged = bytearray(words)
    for start in range(0, len(words), LENGTH):
        for position in rng.sample(range(start, min(start + LENGTH, len(words))), PARITY // 2):
            damaged[position] ^= rng.randint(1, 255)
    return bytes(damaged)


def turn(work, argument):
    """The seconds for one call, and its result."""
    calls = 0
    start = time.process_time()
    while (elapsed := time.process_time() - start) < TURN_SECONDS:
        # Reading the clock takes about as long as coding a word.
        for _ in range(1 + calls):
            result = work(argument)
        calls += 1 + calls
    return elapsed / calls, result


def race(libraries, method, data, expected):
    """The median seconds of each library. They take turns, and every answer is checked."""
    word_length = MESSAGE if method == "encode" else LENGTH
    seconds = {name: [] for name in libraries}
    for _ in range(ROUNDS):
        for name, library in libraries.items():
            if sum(seconds[name]) < SLOW_SECONDS:
                elapsed, result = turn(getattr(library, method), library.prepare(data, word_length))
                assert library.to_bytes(result) == expected, f"{name} is wrong"
                seconds[name].append(elapsed)
    return {name: statistics.median(times) for name, times in seconds.items()}


def cases():
    """The size and the title of each case, and the arguments of its `race`."""
    rng = random.Random(1)
    for size, length in SIZES.items():
        message = rng.randbytes(length)
        words = bytes(streamcode.RSCodec(PARITY).encode(message))
        yield size, "encode", ("encode", message, words)
        yield size, "clean decode", ("decode", words, message)
        yield size, "16 errors", ("decode", with_errors(rng, words), message)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    chosen = parser.parse_args().peers
    peers = [name for name in PEERS if name in chosen]
    libraries = {"streamcode": Codec("streamcode")} | {name: PEERS[name](name) for name in peers}
    modules = {"streamcode": "streamcode.reedsolo"} | {n: n for n in peers if n == "reedsolo"}
    functions = {name: Functions(module) for name, module in modules.items()}
    print(" " * 23, *(f"{name:>12}" for name in libraries))
    misses = []
    for size, title, arguments in cases():
        seconds = race(functions if size == "functions" else libraries, *arguments)
        own = seconds.pop("streamcode")
        ratios = {name: theirs / own for name, theirs in seconds.items()}
        cells = (f"{ratio:>11.1f}×" for ratio in ratios.values())
        print(f"{size + ', ' + title:24}{own * 1e6:>9.1f} µs", *cells, flush=True)
        for name, ratio in ratios.items():
            if ratio < LEAST_RATIOS.get((size, name), 1):
                misses.append(f"Missed the target beside {name}: {size}, {title}")
    if misses:
        sys.exit("\n".join(misses))


if __name__ == "__main__":
    main()
