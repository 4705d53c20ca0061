# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive a file or test packets from a USRP, a recording or a pipe.

  ddmcm rx air.sigmf-data -o photo.jpg
  ddmcm rx --usrp type=b200 --freq 2.4e9 --rate 1e6 --gain 30 -o photo.jpg
  ddmcm rx left.sigmf-data right.sigmf-data -o photo.jpg     (two antennas)

The exit status is 0 if the file is complete and verified, and 1 if it is not: what did
arrive is then in FILE.partial. With no -o, packets are only counted.
"""

import argparse
import math
import os
import sys
import time
from contextlib import ExitStack, closing
from typing import Any, Optional

from .._ddmcm import config, receiver
from .._transfer import flowgraph, status
from .._transfer.assembly import Inbox
from .._transfer.causes import Cause, Diagnosis, Input, failed_bursts
from .._transfer.radio import Radio
from .._transfer.recordings import Reader, Writer, check_simultaneous
from . import options, rx_outcome, stream_options
from .stream_options import note, seconds

_RADIO_BUFFER_SAMPLES = 1 << 22
_REFRESH_SECONDS = 0.2
_ADVICE_SECONDS = 3
_QUICK_PULSE_SAMPLES = 1000  # the longest pulse that a recording may have designed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="RECORDING", nargs="*", help="one for each antenna; - for stdin")
    add("-o", "--output", metavar="FILE", help="the received file; - for stdout")
    add("--record", metavar="RECORDING", action="append", default=[],
        help="keep the radio's samples; once for each channel")
    add("--duration", metavar="S", type=seconds, help="stop after this time")
    add("--timeout", metavar="S", type=seconds, help="stop if no packet comes so long")
    add(
        "--threads",
        metavar="N",
        type=stream_options.whole_number(1, 64),
        default=min(len(os.sched_getaffinity(0)), 8),
        help="that decode (default: %(default)s)",
    )
    stream_options.add_stream_options(parser)


def _check(args: argparse.Namespace) -> None:
    if (not args.input) == (args.usrp is None):
        raise ValueError("give either a RECORDING or --usrp ARGS")
    if args.usrp is None and (args.record or args.freq is not None):
        raise ValueError(f"--{'record' if args.record else 'freq'} needs --usrp")
    if "-" in args.record:
        raise ValueError("--record needs a file, such as air.sigmf-data")
    if args.usrp is not None and args.format and not args.record:
        raise ValueError("--format is for a recording, not for a radio")
    options.check_stdout_is_free(args)


class _Reception:
    """The flowgraph from a source of samples on, and what it has gathered."""

    def __init__(
        self, args: argparse.Namespace, link: config, rate: Optional[float], inbox: Inbox
    ):
        self.graph = flowgraph.Flowgraph("ddmcm rx")
        self.inbox, self.quality = inbox, status.LinkQuality()
        self._link, self._rate = link, rate
        self._resamplers = [
            flowgraph.resampler(link, rate, sending=False) for _ in range(link.antennas)
        ]
        # A file needs every packet, so it is better to lag than to skip some.
        is_live = args.usrp is not None and args.output is None
        self._receiver = receiver(link, args.threads, is_live)
        self.packets = flowgraph.PacketSink(self.graph, self._take)
        self.graph.msg_connect(self._receiver, "pdus", self.packets, "pdus")
        self._radio_samples: Optional[flowgraph.SampleSink] = None

    def from_recordings(self, readers: list[Reader]) -> None:
        ratio = (self._rate or 1) / (self._link.sample_rate or 1)
        tail = math.ceil(flowgraph.RESAMPLER_TAIL * ratio) if self._resamplers[0] else 0
        self._sources = [
            flowgraph.RecordingSource(self.graph, reader, tail) for reader in readers
        ]
        for port, source in enumerate(self._sources):
            self.graph.connect(source, *self._resamplers[port], (self._receiver, port))

    def from_radio(self, radio: Radio, writers: list[Writer]) -> None:
        ports = self._link.antennas
        self._radio_samples = flowgraph.SampleSink(self.graph, writers, radio.rate, ports)
        for port, resampler in enumerate(self._resamplers):
            radio.block.set_min_output_buffer(port, _RADIO_BUFFER_SAMPLES)
            self.graph.connect((radio.block, port), *resampler, (self._receiver, port))
            self.graph.connect((radio.block, port), (self._radio_samples, port))

    def figures(self, measured: dict[str, float]) -> dict[str, Any]:
        counters = self._receiver.counters()
        offset, rate = measured.get("carrier_offset"), self._link.sample_rate
        interferer = counters["interferer_frequency"] if counters["interfered"] else None
        return counters | {
            "level_db": counters["level_db"] if counters["level_db"] > -300 else None,
            "packets": self.quality.packets,
            # Sequence numbers miss the two ends, and the counters what was never found.
            "lost": max(self.quality.lost, failed_bursts(counters)),
            "snr_db": measured.get("snr_db"),
            "carrier_offset": offset,
            "carrier_offset_hz": None if offset is None else rate and offset * rate,
            "packet_level_db": measured.get("level_db"),
            "stretch": measured.get("stretch"),
            "rx_time": self.quality.rx_time,
            "interferer_frequency_hz": rate and interferer and rate * interferer,
            "overflows": self._radio_samples.overflows if self._radio_samples else 0,
        }

    def _take(self, metadata: dict[str, Any], payload: bytes) -> None:
        self.quality.add(metadata)
        self.inbox.add(payload)


class _Monitor:
    """Shows the status line and advice, and says when to stop."""

    def __init__(
        self,
        args: argparse.Namespace,
        reception: _Reception,
        reader: Optional[Reader],
        diagnosis: Diagnosis,
    ):
        self._diagnosis = diagnosis
        self._args, self._reception, self._reader = args, reception, reader
        self._began = self._last_packet = time.monotonic() + (args.start or 0)
        self._refreshed = self._printed = time.monotonic()
        self._heard = reception.figures({})  # when the last packet came
        self._advised: set[str] = set()  # the causes that were last explained
        self._bar = stream_options.progress_bar(total=1, bar_format="{desc}")

    def close(self) -> None:
        self._bar.close()

    def __call__(self) -> bool:
        now, args, inbox = time.monotonic(), self._args, self._reception.inbox
        if now - self._refreshed >= _REFRESH_SECONDS:
            self._refreshed = now
            self._refresh(now)
        transfer = inbox.file() or (None if args.output else inbox.test())
        return (
            (args.usrp is not None and transfer is not None and transfer.has_ended)
            or now - self._began > (args.duration or math.inf)
            or now - self._last_packet > (args.timeout or math.inf)
        )

    def _progress(self) -> Optional[float]:
        if self._reader and self._reader.size:
            return min(self._reader.bytes_read / self._reader.size, 1)
        transfer = self._reception.inbox.file() or self._reception.inbox.test()
        return transfer.received / transfer.total if transfer and transfer.total else None

    def _refresh(self, now: float) -> None:
        figures = self._reception.figures(self._reception.quality.recent)
        if figures["packets"] > self._heard["packets"]:
            self._heard, self._last_packet = figures, now
        is_stalled = now - self._last_packet > _ADVICE_SECONDS
        causes = []
        if is_stalled:
            causes = self._diagnosis.causes(status.since(self._heard, figures))
        elif figures["lost"]:
            causes = self._diagnosis.causes(figures)
        line = status.status_line(figures, causes)
        if not self._bar.disable:
            if (progress := self._progress()) is not None:
                self._bar.n = progress
                self._bar.bar_format = "{percentage:3.0f}%|{bar}| {desc}"
            self._bar.set_description_str(line)
        if self._args.usrp is None:
            return
        if now - self._printed >= 1:
            self._printed = now
            if self._args.json:
                reasons = rx_outcome.cause_records(causes)
                options.print_json({"event": "status", **figures, "causes": reasons})
            elif self._bar.disable:
                print(line, file=sys.stderr)
        self._advise(causes, "nothing decodes" if is_stalled else "packets are lost")

    def _advise(self, causes: list[Cause], symptom: str) -> None:
        for cause in causes:
            if cause.name not in self._advised:
                note(self._args, f"{symptom}; {cause.advice}")
        self._advised = {cause.name for cause in causes}


def _pulse_samples(link: config) -> int:
    """About how long its pulses are, found without designing them."""
    settings = link.to_dict()
    own = [len(settings[key] or []) for key in ("tx_pulse", "rx_pulse")]
    return max(3 * link.symbol_samples // 2, *own)


def _stored_link(args: argparse.Namespace, reader: Optional[Reader]) -> Optional[config]:
    if reader is None or reader.metadata is None or args.preset or args.config:
        return None
    link = reader.metadata.link()
    if link and _pulse_samples(link) > _QUICK_PULSE_SAMPLES:
        if "subcarriers" not in dict(args.set):
            raise ValueError(
                f"the link of {reader.name} may take minutes to design: to go on, add "
                f"--set subcarriers={link.subcarriers}"
            )
    return link


def _with_antennas(args: argparse.Namespace, link: config, is_stored: bool) -> config:
    """The link, with an antenna for each recording or channel."""
    count = len(args.input or args.channels or range(link.antennas))
    what = "recordings" if args.input else "channels"
    is_asked = "antennas" in dict(args.set) or (link.antennas > 1 and not is_stored)
    if is_asked and link.antennas != count:
        raise ValueError(f"antennas is {link.antennas}, but the {what} number {count}")
    if len(args.record) not in (0, count):
        raise ValueError(f"give --record once for each channel: there are {count}")
    if args.usrp is not None:
        args.channels = args.channels or list(range(count))
    return link.replace(antennas=count)


def _input(reader: Optional[Reader]) -> Input:
    if reader is None:
        return Input(is_radio=True, has_full_scale=True, knows_format=True)
    return Input(False, reader.encoding.kind != "f", bool(reader.metadata or reader.rate))


def run(args: argparse.Namespace) -> int:
    _check(args)
    with ExitStack() as stack:
        readers = [stack.enter_context(closing(Reader(path, args.format)))
                   for path in args.input]
        check_simultaneous(readers)
        reader = readers[0] if readers else None
        stored = _stored_link(args, reader)
        link, rate = stream_options.link_and_rate(
            args, stored, reader.rate if reader else None
        )
        link = _with_antennas(args, link, stored is not None)
        tuning = stream_options.tuning(args, rate)
        writers = [Writer(path, args.format) for path in args.record]
        target = rx_outcome.Target(args.output)
        options.check_distinct(
            target.files + [file for writer in writers for file in writer.files],
            [args.config, args.profile, *(f for each in readers for f in each.files)],
        )
        inbox = stack.enter_context(closing(Inbox(target.folder)))
        radio = Radio(tuning, sending=False) if tuning else None
        reception = _Reception(args, link, radio.rate if radio else rate, inbox)
        diagnosis = Diagnosis(link, _input(reader))
        with ExitStack() as running:
            if readers:
                reception.from_recordings(readers)
            if radio:
                reception.from_radio(radio, writers)
                for writer in writers:
                    writer.begin(link, radio.rate, radio.freq)
                    running.callback(writer.close)
                stream_options.begin(args, radio, "Listening")
            monitor = _Monitor(args, reception, reader, diagnosis)
            reception.graph.run_until(running.enter_context(closing(monitor)))
        reception.packets.drain()
        figures = reception.figures(reception.quality.means())
        succeeded = rx_outcome.conclude(args, figures, inbox, target, diagnosis)
    if reception.graph.was_interrupted:
        raise KeyboardInterrupt
    return 0 if succeeded else 1
