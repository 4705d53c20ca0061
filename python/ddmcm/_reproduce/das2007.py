# SPDX-License-Identifier: GPL-3.0-or-later
"""Das and Schniter, "Max-SINR ISI/ICI-Shaping Multicarrier Communication Over the Doubly
Dispersive Channel" (2007), section V.

"About" is taken as within half a decibel, and "close" as within a quarter.
"""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._ddmcm import config, design
from .bench import Bench
from .claims import Claim
from .curves import Curve, draw, draw_ber

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BER = 1e-4  # where curves are compared
_SNRS_DB = range(2, 21)
_MAX_SINR = ("TOMS", "JOMS", "ROMS")
_RATE_TWO_THIRDS = {"code": "15,17", "code_rate": "2/3"}
_WAVEFORMS: dict[str, dict[str, Any]] = {
    "TOMS": {"pulse": "toms"},
    "JOMS": {"pulse": "joms"},
    "ROMS": {"pulse": "roms"},
    "Gaussian": {"pulse": "gaussian"},
    "S-OFDM": {"pulse": "orthogonal", "guard_samples": 22, **_RATE_TWO_THIRDS},
    "S-BFDM": {"pulse": "biorthogonal", "guard_samples": 22, **_RATE_TWO_THIRDS},
    "CP-OFDM": {"pulse": "cp_ofdm", "guard_samples": 15, **_RATE_TWO_THIRDS},
    "S-OFDM, no guard": {"pulse": "orthogonal"},
}


def _link(waveform: str = "TOMS", **changes: Any) -> config:
    known_channel = {"csi": "perfect", "pilot_period": 0}
    return config("paper", **known_channel | _WAVEFORMS[waveform] | changes)


def _needed(curves: Mapping[str, Curve]) -> dict[str, float]:
    """The SNR at which each curve reaches _BER."""
    return {label: curve.crossing(_BER) for label, curve in curves.items()}


def _gap(
    text: str, snr: Mapping[str, float], worse: str, better: str, **limits: float
) -> Claim:
    quantity = f"{worse} behind {better} at BER 1e-4, dB"
    return Claim(text, quantity, snr[worse] - snr[better], **limits)


def fig4(bench: Bench, figure: "Figure") -> Iterator[Claim]:
    """The ICI radius D against Doppler, for TOMS at 10 dB."""
    dopplers = [0.0005, 0.001, 0.002, 0.003, 0.005]
    links = {f"D = {radius}": _link(ici_radius=radius) for radius in range(4)}
    curves = bench.against(links, "doppler", dopplers, snr_db=10, patience=40)
    draw_ber(figure.subplots(), curves, xlabel="Doppler (cycles per sample)")

    ber = np.array([curve.y for curve in curves.values()])
    mean = np.exp(np.log(ber).mean(axis=1))
    yield Claim(
        "The BER improves uniformly with D",
        "largest ratio of mean BERs from one D to the next",
        np.max(mean[1:] / mean[:-1]),
        high=1,
    )
    yield Claim(
        "D = 2 is nearly as good as D = 3",
        "largest ratio of their BERs",
        np.max(ber[2] / ber[3]),
        high=1.5,
    )
    change = ber[:, -1] / ber[:, 0]
    quantity = "BER at Doppler 0.005 over that at 0.0005"
    yield Claim(
        "With D of 1 or more, Doppler lowers the BER",
        f"{quantity}, for the worst D",
        np.max(change[1:]),
        high=1,
    )
    yield Claim("With D = 0, Doppler raises the BER", quantity, change[0], low=1)


def fig5(bench: Bench, figure: "Figure") -> Iterator[Claim]:
    """Known and estimated channels, with a pilot in every other symbol."""
    pilots: dict[str, Any] = {"csi": "pilots", "pilot_period": 2}
    for name, axes in zip(_MAX_SINR, figure.subplots(1, 3, sharex=True, sharey=True)):
        links = {
            "known channel": _link(name),
            "2 pilots": _link(name, estimator_pilots=2, **pilots),
            "8 pilots": _link(name, estimator_pilots=8, **pilots),
        }
        curves = bench.against_snr(links, _SNRS_DB, _BER)
        draw_ber(axes, curves, title=name)
        axes.label_outer()
        text = f"Estimating from pairs of pilots costs {name} 2 to 3 dB"
        yield _gap(text, _needed(curves), "2 pilots", "known channel", low=2, high=3)


def _db(power: NDArray[np.float64]) -> list[float]:
    return list(10 * np.log10(np.maximum(power, 1e-30)))


def fig7(bench: Bench, figure: "Figure") -> Iterator[Claim]:
    """Where a subcarrier's power arrives, for pulses designed at 8 dB."""
    figures = {name: design(_link(name)) for name in _WAVEFORMS if name != "S-BFDM"}
    own, isi, near = {}, {}, {}
    for name, each in figures.items():
        power = np.pad(each.interference, [(1, 1), (0, 0)])
        middle = len(power) // 2
        near[name], own[name] = power[middle - 1:middle + 2], power[middle]
        isi[name] = np.delete(power, middle, axis=0).sum()
    panels = figure.subplots(1, 3, sharey=True)
    for row, title in enumerate(["Symbol before", "Same symbol", "Symbol after"]):
        curves = {name: Curve(range(13), _db(near[name][row, :13])) for name in near}
        labels = {"title": title, "xlabel": "Subcarrier offset", "ylabel": "Power (dB)"}
        draw(panels[row], curves, ylim=(-90, 3), **labels)
        panels[row].label_outer()
        panels[row].get_legend().set_visible(row == 0)
    panels[1].axvline(2.5, color="grey", linestyle="--")

    sir = {name: each.sir_db for name, each in figures.items()}
    ratio = "signal over out-of-target interference, dB"
    yield Claim(
        "JOMS keeps out-of-target power very low with no guard", ratio, sir["JOMS"], low=30
    )
    yield Claim("TOMS keeps it reasonably low", ratio, sir["TOMS"], low=15)
    yield Claim(
        "TOMS and ROMS have the same profile",
        "largest difference in power",
        np.max(abs(near["TOMS"] - near["ROMS"])),
        high=1e-4,
    )
    yield Claim("S-OFDM suppresses well at efficiency 0.744", ratio, sir["S-OFDM"], low=15)
    yield Claim(
        "S-OFDM's ISI suffers at efficiency 1",
        "rise in ISI, dB",
        10 * np.log10(isi["S-OFDM, no guard"] / isi["S-OFDM"]),
        low=3,
    )
    yield Claim("CP-OFDM has no ISI", "ISI power", isi["CP-OFDM"], high=1e-12)
    far_ici = {name: power[3:-2].sum() / power[0] for name, power in own.items()}
    yield Claim(
        "CP-OFDM suppresses out-of-target ICI poorly",
        "its out-of-target ICI over that of JOMS, dB",
        10 * np.log10(far_ici["CP-OFDM"] / far_ici["JOMS"]),
        low=10,
    )
    yield Claim(
        "Gaussian pulses suppress poorly at efficiency 1", ratio, sir["Gaussian"], high=15
    )


def _duration(pulse: NDArray[np.float32]) -> float:
    """The standard deviation in time of a pulse's energy."""
    return float(np.sqrt(np.cov(np.arange(len(pulse)), aweights=pulse**2, ddof=0)))


def _unlikeness(first: NDArray[Any], second: NDArray[Any]) -> float:
    """The share of one pulse's energy that no shift of the other explains."""
    overlap = np.max(np.convolve(first.astype(float), second[::-1]))
    return float(1 - overlap**2 / (first @ first) / (second @ second))


def _unlike_gaussians(pulse: NDArray[np.float32]) -> float:
    times = np.arange(-200, 200)
    return min(
        _unlikeness(pulse, np.exp(-(((times + shift) / width) ** 2)))
        for width in range(10, 80)
        for shift in (0, 0.5)
    )


def fig8(bench: Bench, figure: "Figure") -> Iterator[Claim]:
    """The pulses, designed at 8 dB."""
    links = {name: _link(name) for name in _WAVEFORMS}
    panels = figure.subplots(2, 4, sharey=True).ravel()
    for axes, (name, link) in zip(panels, links.items()):
        axes.plot(link.tx_pulse, label="Transmit")
        axes.plot(link.rx_pulse, "--", label="Receive")
        axes.set(title=name, xlabel="Samples")
        axes.grid(alpha=0.25)
    panels[0].legend(fontsize="small")

    yield Claim(
        "The JOMS pulse is much narrower than the Gaussian",
        "ratio of their RMS durations",
        _duration(links["JOMS"].tx_pulse) / _duration(links["Gaussian"].tx_pulse),
        high=0.8,
    )
    shaped = [links[name].tx_pulse for name in ("TOMS", "S-OFDM, no guard")]
    yield Claim(
        "The pulses of TOMS, ROMS and S-OFDM with no guard are far from Gaussian",
        "least share of energy that the best Gaussian misses",
        min(map(_unlike_gaussians, [*shaped, links["ROMS"].rx_pulse])),
        low=0.01,
    )
    yield Claim(
        "The TOMS pulses are duals of the ROMS pulses",
        "share of energy in which the shaped pulses differ",
        abs(_unlikeness(links["TOMS"].tx_pulse, links["ROMS"].rx_pulse[::-1])),
        high=1e-3,
    )


EXPERIMENTS = [fig4, fig5, fig7, fig8]
