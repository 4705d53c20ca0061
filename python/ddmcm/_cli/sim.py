# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure bit and frame error rates.

  ddmcm sim --preset paper --snr 6:2:12 --errors 100 --plot ber.png
  ddmcm sim --snr 12 --sweep doppler=0.001:0.001:0.005 --compare pulse=joms
  ddmcm sim --snr 20 --channel interferers=0.17 --sweep channel.interferers_db=-10:10:20

VALUES is a list such as 1,2,4, in which START:STEP:STOP stands for a range. Values that
hold commas are separated by semicolons: --sweep 'code=5,7;133,171'.
"""

import argparse
import csv
import io
import itertools
import os
import shlex
import sys
from decimal import Decimal
from typing import Any

from .._ddmcm import config, link_warning
from .._figures import check_figure_path
from .._files import check_writable, write_text
from .._simulation.plot import plot_error_rates
from .._simulation.points import CHANNEL_PREFIX, MOST_POINTS
from .._simulation.run import DEFAULT_FRAMES, DEFAULT_FRAMES_WITH_ERRORS, simulate
from . import long_runs, options, scenario

_PROFILES_WITH_DOPPLER = "hf_", "drm_", "v2v_", "hst_"
_MOST_LINKS_CHECKED = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--snr", metavar="VALUES", default="4:2:12", help="in dB (default: %(default)s)")
    options.add_assignments(
        parser,
        "--sweep",
        "values of any setting, or of channel.KEY; may be repeated",
        "KEY=VALUES",
    )
    add(
        "--compare",
        metavar="CHANGES",
        action="append",
        default=[],
        help="another link: a preset, a config file or 'KEY=VALUE ...'; may be repeated",
    )
    options.add_channel_options(parser)
    add(
        "--frames",
        metavar="N",
        type=number,
        help=f"the most frames to a point (default: {DEFAULT_FRAMES}, "
        f"or {DEFAULT_FRAMES_WITH_ERRORS} with --errors)",
    )
    add("--errors", metavar="N", type=number, help="stop a point at N frame errors")
    long_runs.add_worker_options(parser)
    add("-o", "--output", metavar="FILE", help="keep the results as JSON; resume from it")
    add("--csv", metavar="FILE", help="write the results as a table")
    add("--plot", metavar="FILE", help="draw the curves (.png, .svg or .pdf)")
    options.add_link_options(parser)


def number(text: str) -> float:
    """A count, which may be written as 1e6."""
    value = float(text)
    return int(value) if value.is_integer() else value


def _range(key: str, text: str) -> list[str]:
    try:
        start, step, stop = map(Decimal, text.split(":"))
        steps = (stop - start) / step
        if 0 <= steps < MOST_POINTS:
            return [str(start + i * step) for i in range(int(steps) + 1)]
    except (ArithmeticError, ValueError):
        pass
    raise ValueError(f"{key}: '{text}' is not a range START:STEP:STOP, such as 0:2:10")


def _values(key: str, text: str) -> list[str]:
    values = []
    for part in filter(None, map(str.strip, text.split(";" if ";" in text else ","))):
        values += _range(key, part) if ":" in part else [part.lower()]
    return values


def _variant(args: argparse.Namespace, changes: str) -> argparse.Namespace:
    """The options, as one --compare changes them."""
    variant = argparse.Namespace(**vars(args))
    for word in shlex.split(changes):
        if word.lower() in config.presets():
            variant.preset, variant.config = word, None
        elif os.path.exists(word):
            variant.preset, variant.config = None, word
        elif "=" in word[1:]:
            variant.set = [*variant.set, options.assignment(word)]
        else:
            raise ValueError(f"--compare: '{word}' is not a preset, a file or KEY=VALUE")
    return variant


def _start(args: argparse.Namespace, key: str, values: list[str]) -> str:
    """A swept value that passes nothing on to the others: as a rule, the first."""
    if key != "profile":
        return values[0]
    for name in values:
        if not name.startswith(_PROFILES_WITH_DOPPLER):
            return name
    for way in dict(args.set).keys() & set(scenario.PARTS["Doppler"]):
        raise ValueError(
            f"each swept profile brings its own Doppler: give {way} with --sweep"
        )
    return values[0]


def _config(args: argparse.Namespace, sweep: dict[str, list[str]]) -> config:
    """The link at one point of the sweep: it may need a swept setting."""
    first = [
        (key, _start(args, key, values))
        for key, values in sweep.items()
        if values and key != "snr_db" and not key.startswith(CHANNEL_PREFIX)
    ]
    for key in dict(args.set).keys() & sweep.keys():
        raise ValueError(f"{key} is both set and swept")
    at_first = argparse.Namespace(**vars(args) | {"set": args.set + first})
    return options.link_config(at_first)


class _Table:
    """Prints each result as a row."""

    def __init__(self, names: dict[str, list[str]], shows_work: bool):
        self._widths = {key: max(map(len, [key, *names[key]])) for key in names}
        self._started = False
        self._cells = "{:>6}  {:>8}  {:8}  {:18}  {:8}  "
        self._cells += "{:18}  {:>10}  {:>8}" if shows_work else "{}"

    def _row(self, names: dict[str, Any], *cells: object) -> None:
        left = "".join(f"{names[key]!s:{width}}  " for key, width in self._widths.items())
        print(left + self._cells.format(*cells), flush=True)

    def __call__(self, point: dict[str, Any]) -> None:
        if not self._started:
            self._started = True
            headings = "SNR dB", "frames", "BER", "95% interval", "FER", "95% interval"
            work = "MACs/frame", "at limit"
            self._row({key: key for key in self._widths}, *headings, *work)
        cells = ["none" if point["snr_db"] is None else f"{point['snr_db']:g}"]
        cells.append(point["frames"])
        for rate in "ber", "fer":
            cells.append(f"{point[rate]:.2e}")
            cells.append(f"{point[rate + '_low']:.1e} to {point[rate + '_high']:.1e}")
        cells += [round(point["operations"] / point["frames"]), point["limit_events"]]
        self._row(point, *cells)


def _as_csv(results: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    columns = [key for key in results[0] if key != "bit_errors_by_iteration"]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(results)
    return text.getvalue()


def _warn_of_hopeless_links(configs: dict[str, config], sweep: dict[str, Any]) -> None:
    keys = [key for key in sweep if key in config().to_dict()]
    links = itertools.product(configs.items(), *(sweep[key] for key in keys))
    for (label, cfg), *values in itertools.islice(links, _MOST_LINKS_CHECKED):
        changes = dict(zip(keys, values))
        try:
            warning = link_warning(cfg.replace(**changes))
        except ValueError:  # simulate() refuses it, and names the point
            return
        if warning:
            name = " ".join([label, *(f"{k}={v}" for k, v in changes.items())])
            print(f"ddmcm sim: warning: {name}: {warning}", file=sys.stderr)


def run(args: argparse.Namespace) -> int:
    sweep = {key: _values(key, text) for key, text in args.sweep}
    if len(sweep) < len(args.sweep):
        raise ValueError("a setting is swept twice: give all its values in one --sweep")
    base = _config(args, sweep)
    variants = {changes: _variant(args, changes) for changes in args.compare}
    configs = {args.config or base.preset: base}
    configs |= {label: _config(variant, sweep) for label, variant in variants.items()}

    inputs = [args.config, args.profile, *(each.config for each in variants.values())]
    options.check_distinct([args.output, args.csv, args.plot], inputs)
    if args.csv is not None:
        check_writable(args.csv)
    if args.plot is not None:
        check_figure_path(args.plot)

    _warn_of_hopeless_links(configs, sweep)

    names = {"label": list(configs)} if len(configs) > 1 else {}
    detectors = {*(cfg.detector for cfg in configs.values()), *sweep.get("detector", [])}
    table = _Table(names | sweep, shows_work=detectors != {"none"})
    with long_runs.interruptible(args, args.output):
        results = simulate(
            configs,
            _values("--snr", args.snr),  # type: ignore[arg-type]  # text is read there
            sweep=sweep,
            channel=dict(args.channel),
            frames=args.frames,
            errors=args.errors,
            seed=args.seed,
            workers=args.workers,
            scheduler=args.scheduler,
            output=args.output,
            command=args.command_line,
            progress=sys.stderr.isatty(),
            on_result=options.print_json if args.json else table,
        )
    if args.csv is not None:
        write_text(args.csv, _as_csv(results))
    if args.plot is not None:
        plot_error_rates(results, list(sweep)).savefig(args.plot)
    return 0
