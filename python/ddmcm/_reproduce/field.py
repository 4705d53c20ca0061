# SPDX-License-Identifier: GPL-3.0-or-later
"""The links that ddmcm design chooses, on standard channels and on random ones."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Optional

import numpy as np

from .. import _ddmcm
from .._ddmcm import config
from .._design.physics import exponential_profile
from .._design.search import Advice, advise
from .bench import Bench
from .claims import Claim
from .curves import Curve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SNRS_DB = [*range(-1, 10), *range(10, 31, 2)]  # a curve that is still high falls slowly
_LOSSES = {"snr_10_percent_db": 0.1, "snr_1_percent_db": 0.01}
# What a profile leaves open, by the start of its name. The first match holds.
_SETTINGS: dict[str, dict[str, float]] = {
    "hf_": {"sample_rate": 3e3},
    "drm_": {"sample_rate": 12e3},
    "v2v_": {"sample_rate": 10e6},
    "hst_": {"sample_rate": 1.92e6},
    "tdl_": {"sample_rate": 7.68e6, "doppler_hz": 400, "delay_spread_s": 300e-9},
    "epa": {"sample_rate": 7.68e6, "doppler_hz": 5},
    "eva": {"sample_rate": 7.68e6, "doppler_hz": 70},
    "etu": {"sample_rate": 7.68e6, "doppler_hz": 300},
    "awgn": {"sample_rate": 1e6, "doppler_hz": 0},
}

_SCENARIOS = 200
_QUICK_SCENARIOS = 10
_SCENARIO_SNR_DB = 25
_SCENARIO_PACKETS = 300
_MOST_LOSS = 0.03
_DOPPLERS = 2e-5, 2e-2
_LONGEST_ECHO = 128
_MOST_DENSE_TAPS = 64
_EASY_SPREAD = 0.1  # Doppler times taps: a fifth of what any receiver could follow


def _advice(channel: dict[str, Any]) -> Advice:
    return advise(partial(config, **channel), channel)


def _shape(cfg: config) -> dict[str, int]:
    keys = "subcarriers", "pilot_period", "ici_radius", "guard_samples"
    return dict(zip("NPDG", (getattr(cfg, key) for key in keys)))


def _loss_curve(bench: Bench, name: str, cfg: config) -> tuple[Curve, float]:
    """Up to the first SNR with under 1% loss; and the net rate in bits per sample."""
    errors, frames = (10, 300) if bench.quick else (30, 1500)
    losses = []
    for snr_db in _SNRS_DB:
        (point,) = bench.points({name: cfg}, snr_db, errors=errors, frames=frames)
        losses.append(max(point["fer"], 0.5 / frames))  # a logarithm has no zero
        if losses[-1] < min(_LOSSES.values()):
            break
    return Curve(_SNRS_DB[:len(losses)], losses), point["bits_per_sample"]


def named_channel(name: str) -> dict[str, Any]:
    given = next(rest for start, rest in _SETTINGS.items() if name.startswith(start))
    return {"profile": name, **given}


def _profile_row(bench: Bench, name: str) -> dict[str, Any]:
    cfg = _advice(named_channel(name)).cfg
    curve, rate = _loss_curve(bench, name, cfg)
    snrs = {key: curve.crossing(loss) for key, loss in _LOSSES.items()}
    return {
        "profile": name,
        "sample_rate": round(cfg.sample_rate),
        **_shape(cfg),
        "bits_per_second": round(rate * cfg.sample_rate),
        **{key: None if math.isnan(snr) else round(snr, 1) for key, snr in snrs.items()},
    }


def profiles(bench: Bench, figure: "Figure") -> Iterator[Claim]:
    """The link that design chooses for each named profile, and the SNR that it needs."""
    rows = [_profile_row(bench, name) for name in _ddmcm.profile_names()]
    axes = figure.subplots()
    for key, loss in _LOSSES.items():
        snrs = [math.nan if row[key] is None else row[key] for row in rows]
        axes.plot(snrs, "o", markersize=4, label=f"{loss:.0%} of packets lost")
    names = [row["profile"] for row in rows]
    axes.set_xticks(range(len(rows)), names, rotation=90, fontsize="x-small")
    axes.set(ylabel="SNR (dB)", ylim=(0, None))
    axes.grid(alpha=0.25)
    axes.legend(fontsize="small")
    yield Claim(
        f"Each named profile gets a link that loses under 1% by {_SNRS_DB[-1]} dB",
        "profiles that do not",
        sum(row["snr_1_percent_db"] is None for row in rows),
        high=0,
        table=rows,
    )


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def random_channel(seed: int, number: int) -> dict[str, Any]:
    """Two in three have 2 to 6 paths, on or between samples; the others are dense."""
    rng = np.random.default_rng([seed, number])
    channel: dict[str, Any] = {
        "doppler": _log_uniform(rng, *_DOPPLERS),
        "doppler_spectrum": str(rng.choice(["jakes", "flat", "gaussian"])),
    }
    if rng.random() < 1 / 3:
        taps = round(_log_uniform(rng, 2, _MOST_DENSE_TAPS))
        if rng.random() < 0.5:
            return channel | {"taps": taps}
        return channel | {"profile": exponential_profile((taps - 1) / 5, taps)}
    paths = int(rng.integers(2, 7))
    longest = round(_log_uniform(rng, paths, _LONGEST_ECHO))
    between = rng.choice(np.arange(1, longest), paths - 2, replace=False)
    delays = np.array([0, *sorted(between), longest], float)
    if rng.random() < 0.5:
        delays[1:] -= rng.uniform(0, 0.9, paths - 1)
    powers_db = rng.uniform(-12, 0, paths)
    return channel | {
        "delays": delays.round(2).tolist(),
        "powers_db": powers_db.round(1).tolist(),
    }


class _Outcome(NamedTuple):
    number: int
    cfg: config
    verdict: str  # design's: "accepted", "slow fades" or "refused"
    loss: Optional[float]  # measured apart from design, unless it refused

    @property
    def fails(self) -> bool:
        return self.loss is not None and self.loss > _MOST_LOSS

    def row(self) -> dict[str, Any]:
        channel = {"doppler": self.cfg.doppler, "taps": self.cfg.taps}
        loss = None if self.loss is None else round(self.loss, 3)
        return {"scenario": self.number, **channel, **_shape(self.cfg), "loss": loss}


def _outcome(bench: Bench, number: int) -> _Outcome:
    advice = _advice(random_channel(bench.seed, number))
    if not advice.works:
        return _Outcome(number, advice.cfg, "refused", None)
    links = {f"scenario {number}": advice.cfg}
    (point,) = bench.points(
        links, _SCENARIO_SNR_DB, errors=None, frames=_SCENARIO_PACKETS
    )
    is_slow = advice.trial is not None and advice.trial.has_slow_fades
    verdict = "slow fades" if is_slow else "accepted"
    return _Outcome(number, advice.cfg, verdict, point["fer"])


def _draw_outcomes(figure: "Figure", groups: dict[str, list[_Outcome]]) -> None:
    axes = figure.subplots()
    for (label, group), style in zip(groups.items(), ["C0.", "C2.", "C7x", "C3o"]):
        dopplers = [one.cfg.doppler for one in group]
        taps = [one.cfg.taps for one in group]
        axes.loglog(dopplers, taps, style, label=f"{label}: {len(group)}")
    axes.set(xlabel="Doppler (cycles per sample)", ylabel="Length of the profile (taps)")
    axes.grid(alpha=0.25)
    axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))


def scenarios(bench: Bench, figure: "Figure") -> Iterator[Claim]:
    """Whether the links that design accepts work, on random channels."""
    wanted = _QUICK_SCENARIOS if bench.quick else _SCENARIOS
    by_verdict: dict[str, list[_Outcome]] = {
        "accepted": [], "slow fades": [], "refused": []
    }
    accepted, slow, refused = by_verdict.values()
    for number in range(4 * wanted):  # an end, should design accept next to nothing
        outcome = _outcome(bench, number)
        by_verdict[outcome.verdict].append(outcome)
        if len(accepted) == wanted:
            break
    failing = [one for one in accepted if one.fails]
    failing_slow = [one for one in slow if one.fails]
    _draw_outcomes(figure, {
        "Accepted": accepted,
        "Fades last a packet": slow,
        "Refused": refused,
        f"Loses over {_MOST_LOSS:.0%}": failing + failing_slow,
    })

    yield Claim(
        f"The links that design accepts lose at most {_MOST_LOSS:.0%} at "
        f"{_SCENARIO_SNR_DB} dB",
        f"scenarios of {len(accepted)} that lose more",
        len(failing) if len(accepted) == wanted else math.nan,
        high=math.ceil(wanted / 100),
        table=[one.row() for one in failing],
    )
    yield Claim(
        "So do most of those left out, whose fades it says last a whole packet",
        f"scenarios of {len(slow)} that lose more",
        len(failing_slow),
        high=math.ceil(len(slow) / 10),
        table=[one.row() for one in failing_slow],
    )
    yield Claim(
        "It refuses only channels that are both long and fast",
        f"of {len(refused)} refused, those with Doppler times taps below {_EASY_SPREAD}",
        sum(one.cfg.doppler * one.cfg.taps < _EASY_SPREAD for one in refused),
        high=0,
        table=[one.row() for one in refused],
    )


EXPERIMENTS = [profiles, scenarios]
