# SPDX-License-Identifier: GPL-3.0-or-later
id: ddmcm_demodulator
label: DDMCM Demodulator
category: '[DDMCM]'
flags: [python]

parameters:
-   id: cfg
    label: Config
    dtype: raw
    default: ddmcm_config_0

inputs:
-   label: in
    dtype: complex

outputs:
-   label: sym
    dtype: complex
    vlen: ${ cfg.subcarriers }

asserts:
- ${ isinstance(cfg, ddmcm.config) }

templates:
    imports: from gnuradio import ddmcm
    make: ddmcm.demodulator(${cfg})

documentation: |-
    Turns samples into symbols with the receive pulse. It does not synchronise: the \
    first sample in must be the first that the Modulator sent.

    Ports:
    in: cfg.symbol_samples samples for each symbol.
    sym: symbols of cfg.subcarriers values, in FFT order.

file_format: 1
