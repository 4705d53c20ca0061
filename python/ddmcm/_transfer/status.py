# SPDX-License-Identifier: GPL-3.0-or-later
"""How reception is going, in figures and in advice."""

from typing import Any, Optional

_SEQUENCES = 1 << 16
_SILENCE_DB = -70
_SMOOTHING = 0.1


class LinkQuality:
    """Figures from the metadata of the packets that decode."""

    def __init__(self) -> None:
        self.packets = 0
        self.lost = 0  # by the gaps in the sequence numbers
        self._sequence: Optional[int] = None
        self._sums = {"snr_db": 0.0, "carrier_offset": 0.0}
        self.recent: dict[str, float] = {}

    def add(self, metadata: dict[str, Any]) -> None:
        if self._sequence is not None:
            gap = (metadata["sequence"] - self._sequence - 1) % _SEQUENCES
            self.lost += gap if gap < _SEQUENCES // 2 else 0  # else the sender restarted
        self._sequence = metadata["sequence"]
        self.packets += 1
        before = self.recent or metadata
        self.recent = {
            key: before[key] + _SMOOTHING * (metadata[key] - before[key])
            for key in self._sums
        }
        for key in self._sums:
            self._sums[key] += metadata[key]

    def means(self) -> dict[str, float]:
        count = self.packets
        return {key: total / count for key, total in self._sums.items() if count}


def since(before: dict[str, Any], now: dict[str, Any]) -> dict[str, Any]:
    """The figures `now`, with each count taken from `before` on."""
    return now | {key: now[key] - before[key] for key in now if type(now[key]) is int}


def status_line(figures: dict[str, Any]) -> str:
    """Fits 80 columns, with room for a short bar."""
    packets, lost = figures["packets"], figures["lost"]
    parts = [f"{packets} packets"]
    if packets and figures["snr_db"] is not None:  # the first may have only just come
        hz = figures["carrier_offset_hz"]
        parts += [
            f"{lost / (packets + lost):.1%} lost",
            f"SNR {figures['snr_db']:.1f} dB",
            f"{figures['carrier_offset']:+.4f} fs" if hz is None else f"{hz:+.0f} Hz",
        ]
    if figures["level_db"] is not None:
        parts.append(f"{figures['level_db']:.0f} dBFS")
    parts.append(f"clip {figures['clipped']}")
    if figures["overflows"]:
        parts.append(f"ovf {figures['overflows']}")
    return ", ".join(parts)


def advice(figures: dict[str, Any], is_radio: bool) -> str:
    """The likeliest reason why packets do not decode, and what to try."""
    samples, level = figures["samples"], figures["level_db"]
    match = "--rate, --preset and --set are as at the sender"
    if samples == 0:
        return "the device sends no samples" if is_radio else "there are no samples"
    if figures["invalid"] > samples / 10000:
        return "many samples are not numbers: check --format"
    if figures["clipped"] > samples / 100:
        cure = "lower --gain, or add attenuation" if is_radio else "check --format"
        return f"the input clips: {cure}"
    if figures["overflows"] or figures["dropped"]:
        return "this computer falls behind: lower --rate at both ends, or raise --threads"
    if figures["crc_failures"]:
        return (
            "headers decode but payloads do not: the signal is weak, cut short, or fades "
            "faster than the link allows; raise a gain, or use modulation=bpsk"
        )
    if figures["header_failures"]:
        return f"bursts are found but not read: check that {match}, or raise a gain"
    if level is None or level < _SILENCE_DB:
        cure = ": is the sender on? Check the cable, --antenna and --freq; raise --gain"
        return "the input is almost silent" + (cure if is_radio else "")
    option = "--freq" if is_radio else "--format"
    return f"no bursts are found: check that {option}, {match}"
