# SPDX-License-Identifier: GPL-3.0-or-later
"""Multicarrier links over doubly dispersive channels."""

from ._ddmcm import (
    __version__,
    channel,
    config,
    demodulator,
    design,
    encoder,
    mapper,
    modulator,
    pilot_inserter,
    set_simd_path,
    simd_path,
    simd_paths,
    siso_decoder,
    siso_equalizer,
    taps_to_band,
    turbo_equalizer,
    wiener_estimator,
)

__all__ = [
    "__version__",
    "channel",
    "config",
    "demodulator",
    "design",
    "encoder",
    "mapper",
    "modulator",
    "pilot_inserter",
    "set_simd_path",
    "simd_path",
    "simd_paths",
    "siso_decoder",
    "siso_equalizer",
    "taps_to_band",
    "turbo_equalizer",
    "wiener_estimator",
]
