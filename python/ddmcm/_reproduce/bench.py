# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator, as experiments use it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._ddmcm import config
from .._simulation.run import simulate
from .curves import Curve

QUICK_ERRORS = 20
FULL_ERRORS = 200

Points = list[dict[str, Any]]


def _curves(points: Points, across: str, rate: str) -> dict[str, Curve]:
    by_label: dict[str, Points] = {}
    for point in points:
        by_label.setdefault(point["label"], []).append(point)
    return {
        label: Curve(
            [point[across] for point in curve],
            [point[rate] for point in curve],
            [(point[f"{rate}_low"], point[f"{rate}_high"]) for point in curve],
        )
        for label, curve in by_label.items()
    }


class Bench:
    """Knows how long a run is, where it works, and where it keeps its counts.

    An experiment that draws its own random numbers should heed `quick` and `seed`.
    """

    def __init__(self, quick: bool, seed: int, **options: Any):
        """The options are those of simulate() that do not change the counts."""
        self.quick = quick
        self.seed = seed
        self._options = options

    def save_text(self, name: str, text: str) -> None:
        """Write a file beside the stored counts, if they are stored."""
        if counts := self._options.get("output"):
            Path(counts).with_name(name).write_text(text, encoding="utf-8")

    def points(
        self, links: Mapping[str, config], snr_db: Any, patience: int = 25, **more: Any
    ) -> Points:
        """What simulate() returns, with `more` of its arguments, such as channel.

        A point ends at the run's number of frame errors, or `patience` times as many
        frames. A point that two experiments share is simulated once.
        """
        errors = QUICK_ERRORS if self.quick else FULL_ERRORS
        options = dict(self._options, errors=errors, frames=patience * errors)
        return simulate(links, snr_db, seed=self.seed, **options | more)

    def against_snr(
        self,
        links: Mapping[str, config],
        snrs_db: Iterable[float],
        floor: float = 0,
        rate: str = "ber",
        **more: Any,
    ) -> dict[str, Curve]:
        """Each link's "ber" or "fer". A curve ends with its first point below `floor`."""
        points: Points = []
        for snr_db in snrs_db:
            if links:
                latest = self.points(links, snr_db, **more)
                above = [point["label"] for point in latest if point[rate] >= floor]
                links = {label: links[label] for label in above}
                points += latest
        return _curves(points, "snr_db", rate)

    def against(
        self,
        links: Mapping[str, config],
        key: str,
        values: Sequence[float],
        snr_db: float,
        rate: str = "ber",
        **more: Any,
    ) -> dict[str, Curve]:
        """Each link's "ber" or "fer" along a setting, or along "channel.KEY"."""
        return _curves(self.points(links, snr_db, sweep={key: values}, **more), key, rate)
