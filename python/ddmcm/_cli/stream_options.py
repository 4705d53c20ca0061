# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that tx and rx share: the radio, the sample format and the rates."""

import argparse
import dataclasses
import math
import os
import re
import sys
from collections.abc import Callable
from typing import Any, Optional

from .._ddmcm import config
from .._transfer.radio import Radio, Tuning
from .._transfer.recordings import FORMATS
from . import options

_PREFIXES = {"k": "e3", "K": "e3", "M": "e6", "G": "e9"}


def number(low: float, high: float) -> Callable[[str], float]:
    """An option's type: a number in a range, such as 2.4e9 or 2.4G."""

    def parse(text: str) -> float:
        try:
            value = float(re.sub("[kKMG]$", lambda match: _PREFIXES[match[0]], text))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(
                f"must be a number from {low:g} to {high:g}, not '{text}'"
            )
        return value

    return parse


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(
                f"must be a whole number from {low} to {high}, not '{text}'"
            )
        return int(text)

    return parse


def _channels(text: str) -> list[int]:
    channels = [whole_number(0, 63)(part.strip()) for part in text.split(",")]
    if len(set(channels)) < len(channels):
        raise argparse.ArgumentTypeError(f"names a channel twice: '{text}'")
    return channels


seconds = number(0.001, 1e9)


def add_stream_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=FORMATS,
        help="of the samples (default: by the file's extension; cf32 for a pipe)",
    )
    parser.add_argument(
        "--rate", metavar="HZ", type=number(1, 1e12), help="samples a second"
    )
    add = parser.add_argument_group("the radio").add_argument
    add("--usrp", metavar="ARGS", help="UHD's device arguments; '' takes any device")
    add("--freq", metavar="HZ", type=number(0, 1e12), help="such as 2.4e9 or 2.4G")
    add("--gain", metavar="DB", type=number(-200, 200), help="default: the lowest")
    add("--antenna", metavar="NAME", help="such as TX/RX or RX2")
    add("--channels", metavar="LIST", type=_channels, help="default: 0; rx takes up to 4")
    add(
        "--lo-offset",
        metavar="HZ",
        type=number(-1e9, 1e9),
        help="moves the oscillator's leakage out of the band",
    )
    add("--clock-source", metavar="NAME", help="internal, external or gpsdo")
    add("--time-source", metavar="NAME", help="the pulse that --start counts from")
    add("--start", metavar="S", type=seconds, help="begin at this time on the device")
    options.add_link_options(parser)


def note(args: argparse.Namespace, text: str) -> None:
    """A remark on stderr, above the progress bar if there is one."""
    from tqdm import tqdm

    tqdm.write(f"ddmcm {args.command}: {text}", file=sys.stderr)


def progress_bar(hidden: bool = False, **style: Any) -> Any:
    """At a terminal only. It leaves room for an echoed ^C, which would wrap the line."""
    from tqdm import tqdm

    columns = os.get_terminal_size(2).columns if os.isatty(2) else 0
    width = (columns or 80) - 3
    return tqdm(leave=False, disable=hidden or None, ncols=width, **style)


def tuning(args: argparse.Namespace, rate: Optional[float]) -> Optional[Tuning]:
    """The radio's settings, or None if there is no radio."""
    values = {field.name: vars(args)[field.name] for field in dataclasses.fields(Tuning)}
    if args.usrp is None:
        for key, value in values.items():
            if value is not None and key not in ("rate", "freq"):
                raise ValueError(f"--{key.replace('_', '-')} needs --usrp")
        return None
    if args.freq is None or rate is None:
        raise ValueError("--usrp needs --freq and --rate")
    return dataclasses.replace(Tuning(**values), rate=rate)


def begin(args: argparse.Namespace, radio: Radio, doing: str) -> None:
    """Say how the radio is set, and arm its timed start."""
    for text in radio.surprises():
        note(args, text)
    print(f"{doing} on {radio}", file=sys.stderr)
    radio.arm()


def link_and_rate(
    args: argparse.Namespace,
    recorded_link: Optional[config] = None,
    recorded_rate: Optional[float] = None,
) -> tuple[config, Optional[float]]:
    """The link, and the radio's or file's rate. --rate gives whichever is not known."""
    known = args.rate or recorded_rate
    with_rate = argparse.Namespace(**vars(args))
    with_rate.set = [("sample_rate", known), *args.set]
    try:
        link = options.link_config(args, base=recorded_link)
    except ValueError:  # as doppler_hz does without a rate
        if known is None:
            raise
        link = options.link_config(with_rate, base=recorded_link)
    if known and link.sample_rate is None:
        link = options.link_config(with_rate, base=recorded_link)
    if recorded_rate and args.rate not in (None, recorded_rate, link.sample_rate):
        raise ValueError(
            f"--rate is neither the recording's, {recorded_rate:g}, nor the link's, "
            f"{link.sample_rate:g}: change the link's with --set sample_rate"
        )
    return link.replace(framing="packets"), recorded_rate or args.rate or link.sample_rate
