# SPDX-License-Identifier: GPL-3.0-or-later
"""The results file, from which an interrupted run goes on."""

import json
import os
import shlex
import sys
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, Optional

from .._files import PathLike, check_format, check_writable, read_json_object, write_text
from .counts import Counts
from .points import Point, key_of
from .tally import Tally

_FORMAT = "ddmcm-results"
_VERSION = 1


def _stored_counts(record: dict[str, Any]) -> Counts:
    optional = {"operations": 0, "limit_events": 0}
    counts = Counts.copy_of(SimpleNamespace(**optional | record))
    *totals, by_iteration = vars(counts).values()
    if not all(isinstance(n, int) and n >= 0 for n in totals + by_iteration):
        raise TypeError("counts are whole numbers")
    if counts.frames and not (counts.bits and counts.samples):
        raise TypeError("frames have bits and samples")
    return counts


class Store:
    """Keeps every point that the file held, also those of other runs."""

    def __init__(self, path: Optional[PathLike], command: Optional[str]):
        self._path = path
        self._command = command or shlex.join(sys.argv)
        self._records: dict[str, dict[str, Any]] = {}
        self._counts: dict[str, Counts] = {}
        if path is None:
            return
        check_writable(path)
        if os.path.isfile(path) and os.path.getsize(path) > 0:
            content = read_json_object(path)
            check_format(path, content, _FORMAT, _VERSION)
            try:
                for record in content["points"]:
                    key = key_of(record)
                    self._records[key] = record
                    self._counts[key] = _stored_counts(record)
            except (AttributeError, KeyError, TypeError):
                raise ValueError(f"{path} is damaged: a point lacks its counts") from None

    def counts(self, point: Point) -> Counts:
        """What earlier runs counted at the point."""
        return self._counts.get(point.key, Counts())

    def save(self, tallies: Iterable[Tally]) -> None:
        if self._path is None:
            return
        for tally in tallies:
            key = tally.point.key
            if tally.counts.frames > self._records.get(key, {}).get("frames", 0):
                self._records[key] = {
                    **tally.result(),
                    **tally.point.conditions(),
                    "command": self._command,
                }
        points = ",\n".join(json.dumps(record) for record in self._records.values())
        head = f'"format": "{_FORMAT}", "format_version": {_VERSION}'
        write_text(self._path, f'{{{head}, "points": [\n{points}\n]}}\n')
