# SPDX-License-Identifier: GPL-3.0-or-later
"""Multicarrier links over doubly dispersive channels."""

from ._config_files import load_config, save_config
from ._ddmcm import (
    __version__,
    achievable_rate,
    channel,
    config,
    demodulator,
    design,
    encoder,
    mapper,
    modulator,
    pilot_inserter,
    receiver,
    set_simd_path,
    simd_path,
    simd_paths,
    siso_decoder,
    siso_equalizer,
    taps_to_band,
    transmitter,
    turbo_equalizer,
    wiener_estimator,
)
from ._simulation.run import simulate

__all__ = [
    "__version__",
    "achievable_rate",
    "channel",
    "config",
    "demodulator",
    "design",
    "encoder",
    "load_config",
    "mapper",
    "modulator",
    "pilot_inserter",
    "receiver",
    "save_config",
    "set_simd_path",
    "simd_path",
    "simd_paths",
    "simulate",
    "siso_decoder",
    "siso_equalizer",
    "taps_to_band",
    "transmitter",
    "turbo_equalizer",
    "wiener_estimator",
]
