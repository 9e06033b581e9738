"""Erasure coding of equally long shards: any k of the k + m shards give back the data.

There is at least one data shard, and at most 65,536 shards in all. Only lost shards are repaired. A
damaged one gives wrong data with no error, so check each shard with a checksum.
"""

from collections.abc import Iterable

from . import _inputs, _native
from ._inputs import BytesLike

__all__ = ["encode", "reconstruct"]

_MOST_WITH_BYTE_SYMBOLS = 256


def encode(data: Iterable[BytesLike], recovery_count: int) -> list[bytes]:
    """Makes `recovery_count` recovery shards for the `data` shards, which all have one length.

    A recovery shard has that length too, rounded up to an even number if there are more than 256
    shards in all.
    """
    shards = [_inputs.as_bytes("a shard in data", shard) for shard in data]
    return _native.encode_shards(shards, _inputs.size("recovery_count", recovery_count))


def reconstruct(
    data: Iterable[BytesLike | None],
    recovery: Iterable[BytesLike | None],
    shard_bytes: int | None = None,
) -> list[bytes]:
    """Returns every data shard.

    Args:
        data: Each data shard in order, or `None` for one that is lost.
        recovery: The same for each recovery shard that was made.
        shard_bytes: The length of a data shard. It is needed only if all of them are lost and there
            are more than 256 shards, since a recovery shard may then be one byte longer.

    Raises:
        ReedSolomonError: More shards are lost than `recovery` has entries.
    """
    held_data, held_recovery = _held("data", data), _held("recovery", recovery)
    if shard_bytes is None:
        shard_bytes = _length(held_data, held_recovery)
    length = _inputs.size("shard_bytes", shard_bytes)
    return _native.reconstruct_shards(held_data, held_recovery, length)


def _held(name: str, shards: Iterable[BytesLike | None]) -> list[bytes | None]:
    label = f"a shard in {name}"
    return [None if shard is None else _inputs.as_bytes(label, shard) for shard in shards]


def _length(data: list[bytes | None], recovery: list[bytes | None]) -> int:
    lengths = [len(shard) for shard in data + recovery if shard is not None]
    is_enough = 0 < len(data) <= len(lengths)
    may_be_padded = len(data) + len(recovery) > _MOST_WITH_BYTE_SYMBOLS
    if is_enough and may_be_padded and all(shard is None for shard in data):
        raise ValueError("every data shard is lost, so give their length as shard_bytes")
    return lengths[0] if lengths else 0
