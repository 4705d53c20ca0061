# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes of samples, in each format. The path "-" is a standard stream."""

import os
import select
import stat
import sys
from typing import Any, Optional

from .._ddmcm import config
from .._files import check_writable
from . import sigmf, wav
from .samples import RAW_FORMATS, Samples

FORMATS = [*RAW_FORMATS, "wav"]
_OTHER_EXTENSIONS = {"cfile": "cf32", "fc32": "cf32", "sc16": "cs16", "sc8": "cs8"}
_DEFAULT_WAV_RATE = 48000
_MOST_CAPTURES = 10000


def files_of(path: Optional[str]) -> list[str]:
    """The files that a recording's path stands for."""
    return [] if path in (None, "-") else list(sigmf.paths(str(path)) or [str(path)])


def _format_of(path: str, given: Optional[str]) -> str:
    if sigmf.paths(path) and given == "wav":
        raise ValueError(f"{path} is SigMF, which cannot hold --format wav")
    extension = os.path.splitext(path)[1][1:].lower()
    if extension == "sigmf":
        raise ValueError(f"{path} names a SigMF archive: use its .sigmf-data file")
    name = given or _OTHER_EXTENSIONS.get(extension, extension)
    if name in FORMATS:
        return name
    if path == "-" or sigmf.paths(path):
        return "cf32"
    raise ValueError(
        f"cannot tell the format of {path}: give --format, or end the name in "
        f".sigmf-data, .{', .'.join(FORMATS)}"
    )


def _open(path: str, mode: str) -> Any:
    if path != "-":
        return open(path, mode, buffering=0)
    stream = sys.stdin if mode == "rb" else sys.stdout
    if stream.isatty():
        raise ValueError("'-' is a terminal here: samples need a pipe or a file")
    return open(stream.fileno(), mode, buffering=0, closefd=False)


class Reader:
    """A recording, read once from start to end."""

    def __init__(self, path: str, format_name: Optional[str]):
        if os.path.exists(path + ".sigmf-meta") and not os.path.exists(path):
            path += ".sigmf-meta"
        self.files = files_of(path) or ["/dev/stdin"]
        self.name = "standard input" if path == "-" else self.files[0]
        if path != "-":
            os.stat(path)  # a missing file matters more than its format
        self.metadata = sigmf.Metadata(self.files[1]) if self.files[1:] else None
        self.rate: Optional[float] = None
        self.bytes_read = 0
        self.size: Optional[int] = None  # of the samples, in bytes
        self._rest = b""
        name = _format_of(path, format_name)
        self._file = _open(self.files[0] if self.metadata else path, "rb")
        self._limit: Optional[int] = None
        if self.metadata:
            self.encoding, self.rate = self.metadata.encoding, self.metadata.rate
            if format_name and RAW_FORMATS[name] != self.encoding:
                raise ValueError(f"{self.name} is {self.encoding.datatype}, not {name}")
        elif name == "wav":
            self.encoding, self.rate, self._limit = wav.read_header(self.name, self._take)
        else:
            self.encoding = RAW_FORMATS[name]
        status = os.fstat(self._file.fileno())
        if stat.S_ISREG(status.st_mode):
            self.size = min(status.st_size - self._file.tell(), self._limit or 1 << 63)

    def close(self) -> None:
        self._file.close()

    def read(self, most: int) -> Optional[Samples]:
        """Up to `most` samples, maybe none if a pipe is idle; None at the end."""
        if not select.select([self._file], [], [], 0.1)[0]:
            return self.encoding.decode(b"")
        wanted = most * self.encoding.sample_bytes - len(self._rest)
        if self._limit is not None:
            wanted = min(wanted, self._limit - self.bytes_read)
        fresh = self._file.read(wanted)
        if not fresh:
            return None
        self.bytes_read += len(fresh)
        data = self._rest + fresh
        whole = len(data) - len(data) % self.encoding.sample_bytes
        self._rest = data[whole:]
        return self.encoding.decode(data[:whole])

    def _take(self, count: int) -> bytes:
        data = b""
        while len(data) < count and (more := self._file.read(count - len(data))):
            data += more
        return data


def check_simultaneous(readers: list[Reader]) -> None:
    """Several antennas' recordings must match sample for sample."""

    def shape(reader: Reader) -> str:
        if reader.size is None:
            raise ValueError(f"with several antennas, {reader.name} must be a plain file")
        rate = f"at {reader.rate:.9g} a second" if reader.rate else "at an unknown rate"
        return f"{reader.size // reader.encoding.sample_bytes:,} samples {rate}"

    for other in readers[1:]:
        if shape(other) != shape(readers[0]):
            raise ValueError(
                f"the antennas' recordings differ: {readers[0].name} has "
                f"{shape(readers[0])}, and {other.name} has {shape(other)}"
            )


class Writer:
    """A recording that is valid from its first sample, and exact once it is closed."""

    def __init__(self, path: str, format_name: Optional[str]):
        """Checks the path. Nothing is written before begin()."""
        name = _format_of(path, format_name)
        self._is_wav = name == "wav"
        self.encoding = wav.ENCODING if self._is_wav else RAW_FORMATS[name]
        self.files = files_of(path)
        self.name = self.files[0] if self.files else "standard output"
        for file in self.files:
            check_writable(file)
        self._samples = 0
        self._captures: list[dict[str, Any]] = [{"core:sample_start": 0}]

    def begin(self, link: config, rate: Optional[float], freq: Optional[float]) -> None:
        self._link, self._rate = link, rate
        if freq is not None:
            self._captures[0]["core:frequency"] = freq
        header = wav.header(rate or _DEFAULT_WAV_RATE) if self._is_wav else b""
        self._file = _open(self.files[0] if self.files else "-", "wb")
        self._write_metadata()
        self._put(header)

    def write(self, samples: Samples) -> None:
        self._put(self.encoding.encode(samples))
        self._samples += len(samples)

    def mark_gap(self, sample: int, lost: int) -> None:
        """Say that so many samples were lost before this one."""
        last = self._captures[-1]
        start = last["core:sample_start"]
        if sample > start and len(self._captures) < _MOST_CAPTURES:
            index = last.get("core:global_index", 0) + sample - start + lost
            self._captures.append(
                last | {"core:sample_start": sample, "core:global_index": index}
            )

    def close(self) -> None:
        with self._file:
            if self._is_wav and self.files and self._file.seekable():
                self._file.seek(0)
                size = self._samples * self.encoding.sample_bytes
                self._put(wav.header(self._rate or _DEFAULT_WAV_RATE, size))
        if len(self._captures) > 1:
            self._write_metadata()

    def _put(self, data: bytes) -> None:
        rest = memoryview(data)
        try:
            while rest:
                rest = rest[self._file.write(rest):]
        except OSError as error:
            error.filename = self.name
            raise

    def _write_metadata(self) -> None:
        for path in self.files[1:]:
            sigmf.write_metadata(
                path, self.encoding, self._rate, self._link, self._captures
            )
