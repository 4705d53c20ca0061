# SPDX-License-Identifier: GPL-3.0-or-later
"""Each example compiles with grcc, runs, and does its job.

To cover examples/NAME.grc, write check_NAME(top) here. It gets the top block, not yet
started, in a process of its own: this file, run as a program, under Xvfb if need be.
"""

import os
import runpy
import subprocess
import sys
import time
from pathlib import Path
from shutil import which

import numpy as np
import pytest
import yaml
from gnuradio import blocks

ROOT = Path(__file__).parents[1]
PATIENCE_S = 120


class ErrorMeter:
    """Reads streams of bit errors from a running example."""

    # More than the buffers hold, so that a slider's move has reached the output.
    SETTLING_BITS = 100_000
    MEASURED_BITS = 100_000

    def __init__(self, top, *streams):
        self.sinks = [blocks.vector_sink_b() for _ in streams]
        for stream, sink in zip(streams, self.sinks):
            top.connect(stream, sink)

    def rates(self):
        wanted = self.SETTLING_BITS + self.MEASURED_BITS
        for sink in self.sinks:
            sink.reset()
        while min(len(sink.data()) for sink in self.sinks) < wanted:
            handle_window_events()
            time.sleep(0.05)
        return [np.mean(sink.data()[self.SETTLING_BITS:]) for sink in self.sinks]


def handle_window_events():
    if "DISPLAY" in os.environ:
        from PyQt5.QtWidgets import QApplication

        QApplication.processEvents()


def check_paper_link(top):
    meter = ErrorMeter(top, top.errors)
    top.start()
    assert meter.rates()[0] < 1e-3
    top.set_snr_db(2)
    assert meter.rates()[0] > 2e-2
    top.set_snr_db(20)
    top.set_doppler(0.006)  # decodes only if the estimator hears of it too
    assert meter.rates()[0] < 1e-3
    top.set_doppler(0.01)  # beyond what a pilot in every second symbol can follow
    assert meter.rates()[0] > 2e-3


def check_turbo_stages(top):
    meter = ErrorMeter(top, top.errors_1, top.errors_2)
    top.start()
    first, second = meter.rates()
    assert second < first / 2 and first < 1e-2
    top.set_snr_db(2)
    assert min(meter.rates()) > 2e-2


def run(command, folder):
    env = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "DISPLAY"))}
    env.update(
        HOME=str(folder), XDG_RUNTIME_DIR=str(folder), GRC_BLOCKS_PATH=str(ROOT / "grc")
    )
    # timeout ends the whole process group, Xvfb included.
    limited = ["timeout", str(PATIENCE_S), *command]
    done = subprocess.run(limited, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("examples/*.grc")), ids=lambda path: path.stem
)
def test_example_does_its_job(example, tmp_path):
    assert f"check_{example.stem}" in globals(), "every example needs a check"
    run([sys.executable, which("grcc"), example], tmp_path)
    options = yaml.safe_load(example.read_text())["options"]["parameters"]
    screen = ["xvfb-run", "-a"] if options["generate_options"] == "qt_gui" else []
    run([*screen, sys.executable, __file__, example.stem], tmp_path)


def main(name):
    sys.path.insert(0, os.getcwd())  # grcc puts embedded Python blocks there
    program = runpy.run_path(f"{name}.py")
    window = program["Qt"].QApplication([]) if "DISPLAY" in os.environ else None
    top = program[name]()
    if window:
        top.show()
    try:
        globals()[f"check_{name}"](top)
    finally:
        top.stop()
        top.wait()


if __name__ == "__main__":
    main(sys.argv[1])
