# SPDX-License-Identifier: GPL-3.0-or-later
"""The header of a two-channel I/Q WAV file.

The standard library's wave module reads neither floating point nor extensible headers,
and cannot write to a pipe.
"""

import struct
from collections.abc import Callable
from typing import Optional

from .samples import Encoding

ENCODING = Encoding("i", 16)
_UNKNOWN_SIZE = 0xFFFFFFFF
_LONGEST_HEADER = 1 << 22
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_FORMAT = struct.Struct("<HHIIHH")
_ENCODINGS = {
    (_PCM, 8): Encoding("u", 8),
    **{(_PCM, bits): Encoding("i", bits) for bits in (16, 24, 32)},
    **{(_FLOAT, bits): Encoding("f", bits) for bits in (32, 64)},
}


def header(rate: float, data_bytes: int = _UNKNOWN_SIZE) -> bytes:
    frame, hz = ENCODING.sample_bytes, round(rate)
    if not 0 < hz * frame < _UNKNOWN_SIZE:
        raise ValueError(f"a WAV file cannot have {rate:g} samples a second")
    form = _FORMAT.pack(_PCM, 2, hz, hz * frame, frame, ENCODING.bits)

    def size(count: int) -> bytes:
        return struct.pack("<I", min(count, _UNKNOWN_SIZE))

    chunks = b"WAVEfmt " + size(len(form)) + form + b"data" + size(data_bytes)
    return b"RIFF" + size(len(chunks) + data_bytes) + chunks


def _parse_format(name: str, chunk: bytes) -> tuple[Encoding, float]:
    tag, channels, rate, _, _, bits = _FORMAT.unpack_from(chunk)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(chunk[24:26], "little")
    if channels != 2:
        raise ValueError(f"{name} must have two channels, I and Q, not {channels}")
    if (tag, bits) not in _ENCODINGS or rate == 0:
        raise ValueError(f"{name} must be PCM or floating point, with a sample rate")
    return _ENCODINGS[tag, bits], rate


def read_header(
    name: str, read: Callable[[int], bytes]
) -> tuple[Encoding, float, Optional[int]]:
    """Read up to the samples, and give their encoding, rate and, if stated, bytes."""
    start = read(12)
    if start[:4] not in (b"RIFF", b"RF64") or start[8:] != b"WAVE":
        raise ValueError(f"{name} is not a WAV file")
    form, length = b"", 0
    while len(head := read(8)) == 8:
        kind, size = struct.unpack("<4sI", head)
        if kind == b"data" and len(form) >= _FORMAT.size:
            # Streaming or interrupted recorders leave one of these sizes.
            is_unknown = size in (0, _UNKNOWN_SIZE) or 0x7FFFF000 <= size <= 1 << 31
            return *_parse_format(name, form), None if is_unknown else size
        length += len(head) + size
        if length > _LONGEST_HEADER:
            break
        chunk = read(size + size % 2)
        if kind == b"fmt ":
            form = chunk
    raise ValueError(f"{name} has a damaged WAV header")
