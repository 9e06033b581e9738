import random

import pytest

from streamcode import ReedSolomonError, shards


@pytest.mark.parametrize(("k", "m", "length"), [(1, 1, 0), (10, 4, 1001), (300, 100, 131)])
def test_any_k_shards_give_back_the_data(k, m, length):
    rng = random.Random(k)
    data = [rng.randbytes(length) for _ in range(k)]
    received = data + shards.encode(map(bytearray, data), m)
    for lost in rng.sample(range(k + m), m):
        received[lost] = None
    assert shards.reconstruct(received[:k], received[k:]) == data


def test_an_odd_length_must_be_given_when_only_padded_shards_are_left():
    assert shards.reconstruct([None], shards.encode([b"odd"], 255)) == [b"odd"]
    recovery = shards.encode([b"odd"], 256)
    with pytest.raises(ValueError, match="shard_bytes"):
        shards.reconstruct([None], recovery)
    assert shards.reconstruct([None], recovery, 3) == [b"odd"]


def test_bad_input_is_refused_with_its_cause():
    with pytest.raises(ReedSolomonError, match="2 shards are lost"):
        shards.reconstruct([None, None], [b"x"])
    with pytest.raises(ValueError, match="shard 1 has 1 bytes, but should have 2"):
        shards.encode([b"ab", b"c"], 1)
    with pytest.raises(ValueError, match="at least one data shard"):
        shards.encode([], 1)
    with pytest.raises(ValueError, match="at most 65536"):
        shards.encode([b"a"], 1 << 30)
    with pytest.raises(TypeError, match="a shard in data must be bytes-like, not int"):
        shards.encode(b"not a list", 1)
