# SPDX-License-Identifier: GPL-3.0-or-later
"""A USRP, set up through gr-uhd. What the device changes silently is read back."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Optional

_LOCK_SECONDS = 2


@dataclass
class Tuning:
    usrp: str
    freq: float
    rate: float
    gain: Optional[float]
    antenna: Optional[str]
    lo_offset: Optional[float]
    clock_source: Optional[str]
    time_source: Optional[str]
    start: Optional[float]
    channels: Optional[list[int]]


def _uhd() -> Any:
    # We report rates and overflows ourselves; UHD's letters would break the status line.
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "error")
    os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
    try:
        from gnuradio import uhd
    except ImportError:
        raise ValueError("--usrp needs gr-uhd, which this GNU Radio lacks") from None
    return uhd


@contextmanager
def _one_line_errors(args: str) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        reason = " ".join(str(error).split())
        if "No devices found" in reason:
            reason = "none was found; check its cable and power, and try uhd_find_devices"
        raise ValueError(f"USRP '{args}': {reason}") from None


def _check_choice(option: str, value: str, choices: list[str]) -> str:
    for choice in choices:
        if choice.lower() == value.lower():
            return choice
    raise ValueError(f"{option} must be {' or '.join(choices)} here, not '{value}'")


def _check_range(option: str, value: float, limits: Any, unit: str) -> None:
    if not limits.start() <= value <= limits.stop():
        raise ValueError(
            f"{option} must be from {limits.start():g} to {limits.stop():g} {unit} on "
            f"this device, not {value:g}"
        )


class Radio:
    """One direction of a device. `rate`, `freq` and `gain` are what it really has."""

    def __init__(self, tuning: Tuning, sending: bool, length_tag: str = ""):
        """With a `length_tag`, a sender sends bursts; without, one stream."""
        self._uhd, self._tuning = _uhd(), tuning
        channels = tuning.channels or [0]
        stream = self._uhd.stream_args(cpu_format="fc32", channels=channels)
        with _one_line_errors(tuning.usrp):
            if sending:
                self.block = self._uhd.usrp_sink(tuning.usrp, stream, length_tag)
            else:
                self.block = self._uhd.usrp_source(tuning.usrp, stream)
            self._set_references()
            self.block.set_samp_rate(tuning.rate)
            self.rate: float = self.block.get_samp_rate()
            for port in range(len(channels)):
                self._tune(port)
            self.freq: float = self.block.get_center_freq(0)
            self.gain: float = self.block.get_gain(0)

    def surprises(self) -> Iterator[str]:
        """What the device did not set as it was asked."""
        asked = self._tuning
        if not math.isclose(self.rate, asked.rate, rel_tol=1e-7):
            yield (
                f"the device cannot run at {asked.rate:.9g} samples/s, and chose "
                f"{self.rate:.9g}: resampling"
            )
        if abs(self.freq - asked.freq) > asked.rate / 1000:
            yield f"the device tuned to {self.freq:.10g} Hz, not {asked.freq:.10g}"

    def __str__(self) -> str:
        return (
            f"{self.freq / 1e6:.9g} MHz, {self.rate / 1e6:.6g} MS/s, "
            f"gain {self.gain:g} dB, antenna {self.block.get_antenna(0)}"
        )

    def now(self) -> float:
        """The device's time, in seconds."""
        return float(self.block.get_time_now(0).get_real_secs())

    def arm(self) -> None:
        """For a timed start: zero the device's clock, just before the run."""
        if self._tuning.start is not None:
            with _one_line_errors(self._tuning.usrp):
                if self._tuning.time_source:
                    self.block.set_time_unknown_pps(self._uhd.time_spec(0.0))
                else:
                    self.block.set_time_now(self._uhd.time_spec(0.0), 0)
                if self.now() >= self._tuning.start:
                    raise ValueError(f"--start has passed: it is {self.now():.1f} s now")
                self.block.set_start_time(self._uhd.time_spec(self._tuning.start))

    def _set_references(self) -> None:
        block, tuning = self.block, self._tuning
        if name := tuning.time_source:
            choices = block.get_time_sources(0)
            block.set_time_source(_check_choice("--time-source", name, choices), 0)
        if name := tuning.clock_source:
            choices = block.get_clock_sources(0)
            block.set_clock_source(_check_choice("--clock-source", name, choices), 0)
            if name.lower() != "internal":
                self._wait_for_lock()

    def _wait_for_lock(self) -> None:
        if "ref_locked" in self.block.get_mboard_sensor_names(0):
            deadline = time.monotonic() + _LOCK_SECONDS
            while not self.block.get_mboard_sensor("ref_locked", 0).to_bool():
                if time.monotonic() > deadline:
                    raise ValueError("the device does not lock to its 10 MHz reference")
                time.sleep(0.05)

    def _tune(self, port: int) -> None:
        block, tuning = self.block, self._tuning
        if name := tuning.antenna:
            choices = block.get_antennas(port)
            block.set_antenna(_check_choice("--antenna", name, choices), port)
        _check_range("--freq", tuning.freq, block.get_freq_range(port), "Hz")
        offset = [] if tuning.lo_offset is None else [tuning.lo_offset]
        block.set_center_freq(self._uhd.tune_request(tuning.freq, *offset), port)
        gains = block.get_gain_range(port)
        gain = gains.start() if tuning.gain is None else tuning.gain
        _check_range("--gain", gain, gains, "dB")
        block.set_gain(gain, port)
