# SPDX-License-Identifier: GPL-3.0-or-later
"""Design a link's pulses, rate them, and save its config.

  ddmcm design --preset paper --set pulse=joms --plot pulses.png --save link.json
"""

import argparse
from typing import Any

from .._config_files import save_config
from .._ddmcm import config, design, pulse_figures, simulator
from .._design_plot import plot_design
from .._figures import check_figure_path
from .._files import check_writable
from . import options

_LINES = {
    "preset": ("Preset", "{}"),
    "pulse": ("Pulse", "{}"),
    "subcarriers": ("Subcarriers", "{subcarriers}, of which {used_carriers} are used"),
    "subcarrier_spacing_hz": ("Subcarrier spacing", "{:.6g} Hz"),
    "symbol_samples": ("Symbol interval", "{} samples"),
    "tx_pulse_samples": ("Transmit pulse", "{} samples"),
    "rx_pulse_samples": ("Receive pulse", "{} samples"),
    "taps": ("Delay profile", "{} taps"),
    "doppler": ("Doppler", "{:.4g} cycles per sample, {doppler_spacings:.3g} spacings"),
    "doppler_hz": ("", "{:.4g} Hz"),
    "ici_radius": ("ICI radius", "{}"),
    "sinr_db": ("SINR", "{:.2f} dB at an SNR of {snr_db:g} dB"),
    "sir_db": ("SIR", "{:.2f} dB"),
    "bits_per_sample": ("Net rate", "{:.3f} bits per sample"),
    "bits_per_second": ("", "{:,.0f} bit/s"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--snr", metavar="DB", type=float, help="for the SINR (default: design_snr_db)")
    add("--plot", metavar="FILE", help="draw pulses, spectra and interference")
    add("--save", metavar="FILE", help="write the config as JSON, for --config")
    options.add_link_options(parser)


def _report(cfg: config, figures: pulse_figures, snr_db: float) -> dict[str, Any]:
    # One simulated frame gives the rate with every overhead in it.
    frame = simulator(cfg, cfg.design_snr_db).run(0, 0, 1)
    rate = frame.bits / frame.samples
    report = {
        "preset": cfg.preset,
        "pulse": cfg.pulse,
        "subcarriers": cfg.subcarriers,
        "used_carriers": len(cfg.used_carriers),
        "symbol_samples": cfg.symbol_samples,
        "tx_pulse_samples": len(cfg.tx_pulse),
        "rx_pulse_samples": len(cfg.rx_pulse),
        "taps": cfg.taps,
        "doppler": cfg.doppler,
        "doppler_spacings": cfg.doppler * cfg.subcarriers,
        "ici_radius": cfg.ici_radius,
        "snr_db": snr_db,
        "sinr_db": figures.sinr_db,
        "sir_db": figures.sir_db,
        "bits_per_sample": rate,
    }
    if cfg.sample_rate:
        report["subcarrier_spacing_hz"] = cfg.sample_rate / cfg.subcarriers
        report["doppler_hz"] = cfg.sample_rate * cfg.doppler
        report["bits_per_second"] = cfg.sample_rate * rate
    return report


def run(args: argparse.Namespace) -> int:
    cfg = options.link_config(args)
    options.check_distinct([args.save, args.plot], [args.profile])
    if args.plot is not None:
        check_figure_path(args.plot)
    if args.save is not None:
        check_writable(args.save)

    snr_db = cfg.design_snr_db if args.snr is None else args.snr
    figures = design(cfg, snr_db)
    report = _report(cfg, figures, snr_db)
    if args.save is not None:
        save_config(cfg, args.save)
    if args.plot is not None:
        plot_design(cfg, figures).savefig(args.plot)
    if args.json:
        options.print_json(report)
    else:
        for key, (name, form) in _LINES.items():
            if key in report:
                print(f"{name:20}{form.format(report[key], **report)}")
    return 0
