# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the numerology with which coded CP-OFDM does best at a given net rate."""

from collections.abc import Iterator, Sequence
from itertools import count, product

from .._ddmcm import config
from .ofdm_modems import Numerology, OneTapModem

Coding = tuple[str, str]  # a modulation and a code rate

_SEED = 1_000_003  # so that no figure is measured on the tuning's draws


def _densest_pilots(
    link: config, samples: int, codings: Sequence[Coding]
) -> Iterator[Numerology]:
    """Each numerology that can carry a packet in time, with all the pilots that fit."""
    for n, prefix, coding in product((32, 48, 64, 96, 128), (4, 8, 12, 15), codings):
        for period in range(2, 17):
            form = Numerology(n, prefix, period, *coding)
            if OneTapModem(link, samples, form).fits():
                yield form
                break


def tune(
    link: config, samples: int, snr_db: float, codings: Sequence[Coding]
) -> Numerology:
    """Heats on short packets, 3 dB lower to break ties; then a final on real ones."""
    short = link.replace(packet_bytes=link.packet_bytes // 4)

    def heat(form: Numerology) -> int:
        lengths = count(samples // 4, form.subcarriers)
        modems = (OneTapModem(short, length, form) for length in lengths)
        modem = next(filter(OneTapModem.fits, modems))
        return modem.run(snr_db - 3, 24, 24, _SEED).bit_errors

    def final(form: Numerology) -> tuple[int, int]:
        counts = OneTapModem(link, samples, form).run(snr_db, 100, 100, _SEED)
        return counts.frame_errors, counts.bit_errors

    best = sorted(_densest_pilots(link, samples, codings), key=heat)[:4]
    sparser = [form._replace(pilot_period=form.pilot_period + 1) for form in best[:2]]
    return min(best + sparser, key=final)
