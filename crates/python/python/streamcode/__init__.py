"""Fast Reed–Solomon codes, and error correction for receivers with little memory.

- `RSCodec` stands in for `reedsolo`'s. `ReedSolomon` and `CcsdsFrames` code one word or frame.
- `streamcode.reedsolo` stands in for that whole package, with its functions and global tables.
- `plan`, `encode`, `decode` and `query` protect a stream against the flips of a `Jammer`.
- `streamcode.packet` protects one against lost packets, and `streamcode.link` against forgers too.
- `streamcode.live` bounds the delay in seconds, and `streamcode.record` keeps datagrams whole.
- `streamcode.shards` repairs lost shards of data that fits in memory.
- `streamcode.lower_bound` attacks a decoder of your own, and `streamcode.trial` runs your attack.
- `streamcode.ldc` has the paper's two locally decodable codes.
"""

from . import _native, ldc, link, live, lower_bound, packet, record, shards, trial
from ._codec import RSCodec
from ._flips import Decoder, Encoder, Plan, Report, decode, encode, plan
from ._jam import Jammer, attacks
from ._native import ReedSolomonError
from ._push import DecodeError
from ._query import Answers, Parity, Sum, query
from ._words import CcsdsFrames, Decoded, ReedSolomon

__version__ = _native.VERSION

__all__ = [
    "Answers",
    "CcsdsFrames",
    "DecodeError",
    "Decoded",
    "Decoder",
    "Encoder",
    "Jammer",
    "Parity",
    "Plan",
    "RSCodec",
    "ReedSolomon",
    "ReedSolomonError",
    "Report",
    "Sum",
    "attacks",
    "decode",
    "encode",
    "ldc",
    "link",
    "live",
    "lower_bound",
    "packet",
    "plan",
    "query",
    "record",
    "shards",
    "trial",
]
