# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file over a simulated channel, and show what arrives.

With no FILE, it sends a built-in picture. The exit status is 0 if the copy is identical,
and 1 if it is not.
"""

import argparse
import filecmp
import os
import sys
from pathlib import Path

from .._ddmcm import channel, config
from .._demo import picture
from .._demo.plot import plot_iterations
from .._demo.stage_link import Iterations, send_through_stages
from .._files import check_writable
from . import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", type=Path, help="the file to send")
    add(
        "-o",
        "--output",
        metavar="FOLDER",
        type=Path,
        default="ddmcm-demo",
        help="for the copy and the figure (default: %(default)s)",
    )
    add("--snr", metavar="DB", type=float, default=16.0, help="default: %(default)g")
    options.add_channel_options(parser)
    add("--no-window", action="store_true", help="only save the figure")
    options.add_link_options(parser)


def _channel(cfg: config, args: argparse.Namespace) -> channel:
    changes = dict(args.channel)
    known = cfg.channel_settings()
    for key in changes.keys() - known.keys():
        raise ValueError(f"--channel takes {', '.join(known)}; not '{key}'")
    # Through a config, which knows the settings that stand for each other.
    settings = cfg.replace(csi="perfect", **changes).channel_settings()
    return channel(
        **settings, snr_db=args.snr, signal_power=cfg.signal_power, seed=args.seed
    )


def _prepare_files(args: argparse.Namespace) -> tuple[Path, Path, Path]:
    """The paths of the file to send, its copy and the figure."""
    source = args.file or args.output / "picture.bmp"
    if args.file:
        if source.exists() and not source.is_file():
            raise ValueError(f"{source} is not a regular file")
        source.open("rb").close()
    outputs = args.output / f"received-{source.name}", args.output / "errors.png"
    options.check_distinct(outputs, [source, args.config, args.profile])
    args.output.mkdir(parents=True, exist_ok=True)
    for path in outputs:
        check_writable(path)
    if not args.file:
        source.write_bytes(picture.draw())
    return source, *outputs


def _wants_window(args: argparse.Namespace) -> bool:
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return bool(display) and sys.stdout.isatty() and not (args.no_window or args.json)


def _pictures(seen: Iterations) -> dict[str, bytes]:
    last = len(seen.previews)
    shown = {f"After iteration {i}": seen.previews[i - 1] for i in (1, last)}
    return {"Sent": picture.draw(), **shown}


def _print_errors(seen: Iterations, size: int) -> None:
    print("\nIteration  Wrong bits  BER")
    for iteration, count in enumerate(seen.bit_errors, 1):
        print(f"{iteration:9}  {count:10,}  {count / (8 * size):.2e}")
    print()


def run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    cfg = options.link_config(args, default_preset="paper")
    air = _channel(cfg, args)
    source, copy, figure_path = _prepare_files(args)
    size = source.stat().st_size
    link = f"preset {cfg.preset}, csi {cfg.csi}, SNR {args.snr:g} dB"
    if not args.json:
        print(f"Sending {source} ({size:,} bytes): {link}", flush=True)
    with tqdm(total=size, unit="B", unit_scale=True, leave=False, disable=None) as bar:
        seen = send_through_stages(source, copy, cfg, air, args.snr, bar.update)
    identical = filecmp.cmp(source, copy, shallow=False)

    window = _wants_window(args)
    pictures = {} if args.file else _pictures(seen)
    title = f"{size:,} bytes: {link}"
    plot_iterations(title, seen.bit_errors, pictures, window).savefig(figure_path)
    if args.json:
        options.print_json(
            {
                "file": str(source),
                "copy": str(copy),
                "figure": str(figure_path),
                "bytes": size,
                "snr_db": args.snr,
                "identical": identical,
                "bit_errors": seen.bit_errors[-1],
                "bit_errors_by_iteration": seen.bit_errors,
            }
        )
    else:
        if size > 0:
            _print_errors(seen, size)
        wrong = f"NOT identical: {seen.bit_errors[-1]:,} of {8 * size:,} bits are wrong"
        print(f"The copy is {'identical' if identical else wrong}.")
        if identical and not args.file:
            print("With --snr 6, the iterations have more to mend.")
        print(f"Copy:   {copy}\nFigure: {figure_path}", flush=True)
    if window:
        from matplotlib import pyplot

        pyplot.show()
    return 0 if identical else 1
