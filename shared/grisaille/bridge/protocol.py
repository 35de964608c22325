"""What travels through the pipes: a JSON header and raw bytes, again and again."""

from __future__ import annotations

import json
import struct
from dataclasses import dataclass
from typing import IO, Any, Dict, NamedTuple, Sequence

VERSION = 4

Header = Dict[str, Any]
_PREFIX = struct.Struct("<4sIQ")
_MAGIC = b"GRIS"


@dataclass(frozen=True)
class Layout:
    """How an editor stores sRGB pixels."""

    dtype: str  # "u1", "u2", "f2" or "f4", in the machine's byte order
    channels: str  # "RGB", "RGBA" or "BGRA"; a gray result can also be "Y", "YA" or "CMYKA"
    linear: bool = False
    black_ink: Sequence[float] = ()  # for "CMYKA": the encoded gray of even steps from no black ink to all


def write(stream: IO[bytes], header: Header, payload: bytes | memoryview = b"") -> None:
    text = json.dumps(header).encode("ascii")
    stream.write(_PREFIX.pack(_MAGIC, len(text), len(payload)) + text)
    stream.write(payload)
    stream.flush()


def read(stream: IO[bytes]) -> tuple[Header, bytes]:
    """Raises EOFError when the other end has gone, and ValueError if it speaks something else."""
    magic, header_size, payload_size = _PREFIX.unpack(_exactly(stream, _PREFIX.size))
    if magic != _MAGIC:
        raise ValueError("not Grisaille's protocol")
    return json.loads(_exactly(stream, header_size)), _exactly(stream, payload_size)


def _exactly(stream: IO[bytes], size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data


class Display(NamedTuple):
    """What a preview adds to the result, and OK does not."""

    squints: bool = False
    tone_curve: Sequence[int] = ()  # of a layer's live filters: red, green and blue for grays from black to white
    swatch: Sequence[float] = ()  # a color whose value is asked for
