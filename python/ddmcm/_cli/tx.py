# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file or test packets to a USRP, a recording or a pipe.

  ddmcm tx photo.jpg -o air.sigmf-data
  ddmcm tx photo.jpg --usrp type=b200 --freq 2.4e9 --rate 1e6 --gain 40
  ddmcm tx --test 1000 --snr 12 -o - | ddmcm rx -
"""

import argparse
import itertools
import math
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any, BinaryIO, Optional

import pmt

from .._ddmcm import channel, config, transmitter
from .._transfer import packets
from .._transfer.flowgraph import RESAMPLER_TAIL, Flowgraph, SampleSink, resampler
from .._transfer.radio import Radio, Tuning
from .._transfer.recordings import Writer
from . import options, stream_options
from .stream_options import note, progress_bar, whole_number

_LENGTH_TAG = "packet_len"
_QUEUED_PACKETS = 256
_FADING_HEADROOM = 2  # in amplitude: fading has peaks well above its mean
_SETTLING_SECONDS = 0.2


def _snr(text: str) -> float:
    return math.inf if text.lower() == "none" else stream_options.number(-50, 200)(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    count = whole_number(0, packets.LARGEST_TOTAL)
    add("file", metavar="FILE", nargs="?", help="the file to send; - for stdin")
    add("-o", "--output", metavar="RECORDING", help="in place of a radio; - for stdout")
    add("--test", metavar="N", type=count, help="send N numbered packets (0: no end)")
    add("--repeat", metavar="N", type=count, help="send the file N times (0: no end)")
    add(
        "--parity",
        metavar="PERCENT",
        type=stream_options.number(0, 100),
        default=5,
        help="extra packets that stand in for a file's lost ones (default: %(default)s)",
    )
    add(
        "--snr",
        metavar="DB",
        type=_snr,
        help="put the simulated channel in front, with this SNR or 'none'",
    )
    options.add_channel_options(parser)
    stream_options.add_stream_options(parser)


def _check(args: argparse.Namespace) -> None:
    if (args.file is None) == (args.test is None):
        raise ValueError("give either a FILE or --test N")
    if (args.output is None) == (args.usrp is None):
        raise ValueError("give either -o RECORDING or --usrp ARGS")
    if args.test is not None and args.repeat is not None:
        raise ValueError("--repeat is for a file, not for --test")
    if args.usrp is not None and args.format:
        raise ValueError("--format is for -o, not for a radio")
    if args.output not in (None, "-") and 0 in (args.test, args.repeat):
        raise ValueError("sending without end would fill the disk: use a radio or -o -")
    options.check_stdout_is_free(args)


def _open_seekable(path: str, stack: ExitStack) -> BinaryIO:
    """Each packet carries the file's size and hash, so a pipe is spooled first."""
    file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
    if file.seekable() and file.tell() == 0 and file.seek(0, 2) > 0:
        return file
    spool = stack.enter_context(tempfile.TemporaryFile())
    while spool.tell() <= packets.LARGEST_TOTAL and (data := file.read(1 << 20)):
        spool.write(data)
    return spool  # type: ignore[return-value]


def _batch(args: argparse.Namespace, link: config, stack: ExitStack) -> packets.Batch:
    if args.file is None:
        return packets.numbered_packets(args.test, link.packet_bytes)
    passes = 1 if args.repeat is None else args.repeat
    file = _open_seekable(args.file, stack)
    return packets.file_packets(file, link.packet_bytes, passes, args.parity)


def _modem(args: argparse.Namespace, link: config, tail: int) -> list[Any]:
    """The transmitter, and the simulated channel if it is asked for."""
    amplitude, air = link.amplitude, []
    if args.snr is not None or args.channel:
        snr_db = math.inf if args.snr is None else args.snr
        amplitude /= _FADING_HEADROOM * math.sqrt(1 + 10 ** (-snr_db / 10))
        air = [
            channel(
                **options.channel_settings(link, args),
                snr_db=None if snr_db == math.inf else snr_db,
                signal_power=amplitude**2,
                seed=args.seed,
            )
        ]
        tail += air[0].taps()
    sender = link.replace(amplitude=amplitude, padding=max(link.padding, tail))
    return [transmitter(sender, _LENGTH_TAG), *air]


def _open_radio(tuning: Tuning, link: config) -> Radio:
    """In bursts if it can be: resampling spoils their lengths, and they have no times."""
    if tuning.start is None:
        radio = Radio(tuning, sending=True, length_tag=_LENGTH_TAG)
        if not resampler(link, radio.rate, sending=True):
            return radio
    return Radio(tuning, sending=True)


class _Feeder:
    """Keeps the transmitter's queue short, and ends the run after the last packet."""

    def __init__(self, sender: transmitter, queue: Iterator[packets.Packet], bar: Any):
        self._sender, self._bar = sender, bar
        self._queue: Optional[Iterator[packets.Packet]] = queue
        self._posted = 0

    def __call__(self) -> bool:
        sent = self._sender.counters()["packets"]
        self._bar.update(sent - self._bar.n)
        if self._queue:
            goal = sent + _QUEUED_PACKETS
            for packet in itertools.islice(self._queue, goal - self._posted):
                data = list(packet.to_bytes())
                self._post("pdus", pmt.PMT_NIL, pmt.init_u8vector(len(data), data))
                self._posted += 1
            if self._posted < goal:
                self._post("system", pmt.intern("done"), pmt.from_long(1))
                self._queue = None
        return False

    def _post(self, port: str, first: Any, second: Any) -> None:
        self._sender._post(pmt.intern(port), pmt.cons(first, second))


def _report(args: argparse.Namespace, summary: dict[str, Any], target: str) -> None:
    if summary["clipped"]:
        note(
            args,
            f"{summary['clipped']:,} of {summary['samples']:,} samples clipped: "
            "lower the level, as with --set amplitude=0.1",
        )
    if args.json:
        options.print_json(summary)
        return
    size = "" if summary["bytes"] is None else f" of a {summary['bytes']:,}-byte file"
    duration = "" if summary["seconds"] is None else f", {summary['seconds']:.3g} s"
    print(
        f"Sent {summary['packets']:,} packets{size} to {target} "
        f"({summary['samples']:,} samples{duration}).",
        file=sys.stderr,
    )


def run(args: argparse.Namespace) -> int:
    _check(args)
    link, rate = stream_options.link_and_rate(args)
    link = link.replace(antennas=1)  # the receiver's own affair
    tuning = stream_options.tuning(args, rate)
    if len(args.channels or []) > 1:
        raise ValueError("--channels must name one channel: there is one sending antenna")
    writer = None if tuning else Writer(args.output, args.format)
    source = "/dev/stdin" if args.file == "-" else args.file
    if writer:
        options.check_distinct(writer.files, [source, args.config, args.profile])
    with ExitStack() as stack:
        batch = _batch(args, link, stack)
        radio = _open_radio(tuning, link) if tuning else None
        rate = radio.rate if radio else rate
        resampling = resampler(link, rate, sending=True)
        chain = _modem(args, link, RESAMPLER_TAIL if resampling else 0) + resampling
        graph = Flowgraph("ddmcm tx")
        sink = SampleSink(graph, [writer] if writer else [], rate)
        graph.connect(*chain, sink)
        if writer:
            writer.begin(link, rate, args.freq)
            stack.callback(writer.close)
        if radio:
            graph.connect(chain[-1], radio.block)
            stream_options.begin(args, radio, "Sending")
        began = args.start or (radio.now() if radio else 0)
        # In a pipeline, the line is left to the receiver.
        with progress_bar(args.output == "-", total=batch.count, unit=" packets") as bar:
            graph.run_until(_Feeder(chain[0], batch.packets, bar))
        if radio and not graph.was_interrupted:  # its buffers still hold the end
            left = began + sink.samples / radio.rate - radio.now()
            time.sleep(max(left, 0) + _SETTLING_SECONDS)
    summary = {
        "packets": chain[0].counters()["packets"],
        "bytes": None if args.file is None else batch.transfer.total,
        "samples": sink.samples,
        "sample_rate": rate,
        "seconds": rate and sink.samples / rate,
        "clipped": 0 if writer and writer.encoding.kind == "f" else sink.clipped,
    }
    _report(args, summary, writer.name if writer else "the radio")
    if graph.was_interrupted:
        raise KeyboardInterrupt
    return 0
