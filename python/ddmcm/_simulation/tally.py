# SPDX-License-Identifier: GPL-3.0-or-later
"""The progress of one point."""

from typing import Any, Optional

from .counts import Counts
from .points import Point
from .workers import Batch

# Long enough to hide the cost of handing a batch out, short enough for Ctrl-C.
_BATCH_SECONDS = 0.25


class Tally:
    """Hands out a point's frames, and adds them up in order, however they come back.

    So the counts are always those of the first frames, whatever the workers.
    """

    def __init__(self, point: Point, counts: Counts, frames: int, errors: Optional[int]):
        self.point = point
        self.counts = counts
        self._most_frames = frames
        self._enough_errors = errors
        self._next_frame = counts.frames
        self._batch_frames = 2
        self._early: dict[int, Batch] = {}

    def progress(self) -> float:
        """From 0 to 1."""
        by_errors = self.counts.frame_errors / (self._enough_errors or float("inf"))
        return min(max(self.counts.frames / self._most_frames, by_errors), 1.0)

    def finished(self) -> bool:
        return self.progress() == 1

    def _frames_expected(self) -> int:
        if self._enough_errors is None:
            return self._most_frames
        missing = self._enough_errors - self.counts.frame_errors
        frames_per_error = (self.counts.frames + 1) / (self.counts.frame_errors + 1)
        expected = self.counts.frames + round(missing * frames_per_error)
        return min(expected, self._most_frames)

    def take(self) -> range:
        """The next frames to simulate; none if those handed out will probably do."""
        end = 0 if self.finished() else self._frames_expected()
        frames = range(self._next_frame, min(self._next_frame + self._batch_frames, end))
        self._next_frame += len(frames)
        return frames

    def add(self, first_frame: int, batch: Batch) -> None:
        in_time = int(len(batch.frames) * _BATCH_SECONDS / max(batch.seconds, 1e-6))
        self._batch_frames = max(in_time, 1)
        self._early[first_frame] = batch
        while self.counts.frames in self._early:
            for frame in self._early.pop(self.counts.frames).frames:
                if not self.finished():
                    self.counts += frame

    def result(self) -> dict[str, Any]:
        """What simulate() returns for the point."""
        point = self.point
        return {
            "label": point.label,
            **point.swept,
            "snr_db": point.snr_db,
            **self.counts.rates(),
            **vars(self.counts),
            "seed": point.seed,
        }
