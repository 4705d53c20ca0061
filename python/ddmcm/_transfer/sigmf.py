# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata, with the link's settings. docs/recordings.md specifies ours."""

import json
import os
from typing import Any, Optional

from .._config_files import from_record, make_config, to_record
from .._ddmcm import __version__, config
from .._files import read_json_object, write_text
from .samples import Encoding

_DATA, _META = ".sigmf-data", ".sigmf-meta"
_LINK = "ddmcm:link"


def paths(path: str) -> Optional[tuple[str, str]]:
    """The data and metadata files, if `path` names either."""
    base, extension = os.path.splitext(path)
    return (base + _DATA, base + _META) if extension in (_DATA, _META) else None


def write_metadata(
    path: str,
    encoding: Encoding,
    rate: Optional[float],
    link: config,
    captures: list[dict[str, Any]],
) -> None:
    fields: dict[str, Any] = {
        "core:version": "1.0.0",
        "core:datatype": encoding.datatype,
        **({} if rate is None else {"core:sample_rate": rate}),
        "core:recorder": f"gr-ddmcm {__version__}",
        "core:extensions": [{"name": "ddmcm", "version": "1.0.0", "optional": True}],
        _LINK: to_record(link),
    }
    content = {"global": fields, "captures": captures, "annotations": []}
    write_text(path, json.dumps(content, indent=2) + "\n")


class Metadata:
    """What a .sigmf-meta file says, checked."""

    def __init__(self, path: str):
        content = read_json_object(path)
        fields = content.get("global")
        if not isinstance(fields, dict):
            raise ValueError(f'{path} is not SigMF metadata: it has no "global" object')
        self._path, self._fields = path, fields
        self.encoding = self._encoding()
        self.rate = self._rate()
        self._check_layout(content.get("captures"))

    def link(self) -> Optional[config]:
        """The link that the recording was made for, if it says."""
        if _LINK not in self._fields:
            return None
        origin, stored = f"{_LINK} in {self._path}", self._fields[_LINK]
        record = stored if isinstance(stored, dict) else {}
        preset, settings = from_record(origin, record, needs_stamp=True)
        try:
            return make_config(preset, settings)
        except (ValueError, TypeError) as error:
            raise ValueError(f"{origin}: {str(error).splitlines()[0]}") from None

    def _refusal(self, key: str, wanted: str) -> ValueError:
        given = json.dumps(self._fields[key])[:40] if key in self._fields else "missing"
        return ValueError(f"{self._path}: {key} must be {wanted}; it is {given}")

    def _encoding(self) -> Encoding:
        name = str(self._fields.get("core:datatype")).strip().lower()
        encoding = Encoding.from_datatype(name)
        if encoding is None:
            raise self._refusal("core:datatype", "a complex type, such as cf32_le")
        return encoding

    def _rate(self) -> Optional[float]:
        rate = self._fields.get("core:sample_rate")
        if rate is None:
            return None
        if type(rate) not in (int, float) or not 0 < rate <= 1e12:
            raise self._refusal("core:sample_rate", "a number above 0, up to 1e12")
        return float(rate)

    def _check_layout(self, captures: object) -> None:
        if self._fields.get("core:num_channels", 1) != 1:
            raise self._refusal("core:num_channels", "1")
        if isinstance(captures, list) and any(
            isinstance(part, dict) and part.get("core:header_bytes") for part in captures
        ):
            raise ValueError(f"{self._path}: core:header_bytes is not supported")
