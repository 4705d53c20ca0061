# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the modem's packet loss on the paper channel, for two modulations."""

from gnuradio import ddmcm

cfg = ddmcm.config("radio", packet_bytes=200)
sweep = {"modulation": ["qpsk", "qam16"]}

for point in ddmcm.simulate(cfg, [8, 12, 16], sweep=sweep, frames=20):
    print(
        "{modulation:>5}: {fer:4.0%} of packets lost at {snr_db:g} dB "
        "(95% interval: {fer_low:.0%} to {fer_high:.0%})".format(**point)
    )
