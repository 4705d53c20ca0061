# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's link, put together from the stage blocks."""

import numpy as np
from flowgraphs import Sink, finish, source
from gnuradio import ddmcm, gr


def paper(**overrides):
    return ddmcm.config("paper", **overrides)


def random_bits(rng, cfg, frames):
    return rng.integers(0, 2, frames * cfg.info_bits, dtype=np.uint8)


class StageLink:
    """Bits in, bits out. The true taps give the band if the config's csi is perfect."""

    def __init__(self, cfg, bits, snr_db, tags=()):
        self.bits, self.source = bits, source(bits, tags)
        self.top = top = gr.top_block()
        self.air = air = ddmcm.channel(snr_db=snr_db, **cfg.channel_settings())
        self.demodulator = ddmcm.demodulator(cfg, air.delay())
        self.equalizer = ddmcm.turbo_equalizer(cfg, snr_db)
        top.connect(self.source, ddmcm.encoder(cfg), ddmcm.mapper(cfg),
                    ddmcm.pilot_inserter(cfg), ddmcm.modulator(cfg), air,
                    self.demodulator, self.equalizer)
        if cfg.csi == "perfect":
            self.bands = ddmcm.taps_to_band(cfg, air.taps(), air.delay())
            top.connect((air, 1), self.bands)
        else:
            self.bands = ddmcm.wiener_estimator(cfg, snr_db)
            top.connect(self.demodulator, self.bands)
            top.connect((self.bands, 1), (self.equalizer, 2))
        top.connect(self.bands, (self.equalizer, 1))
        self.sink = Sink(top, self.equalizer, np.uint8)

    def run(self, **options):
        finish(self.top, **options)
        return self.sink.items()
