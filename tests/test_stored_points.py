# SPDX-License-Identifier: GPL-3.0-or-later
"""Stored points, simulated again from the settings that each one records.

After a change that is meant to move them, delete the file and run each point's command.
"""

import json
from pathlib import Path

import pytest
from gnuradio import ddmcm

POINTS = json.loads(
    (Path(__file__).parent / "data" / "stored_points.json").read_text())["points"]
# Room for other processors' rounding and for faster kernels. It is about 0.1 dB.
TOLERANCE = 0.1


@pytest.mark.parametrize("stored", POINTS, ids=lambda point: "-".join(
    point["config"][key] for key in ("framing", "pulse", "equalizer", "csi")))
def test_a_stored_point_comes_out_again(stored):
    point, = ddmcm.simulate(ddmcm.config(**stored["config"]), stored["snr_db"],
                            channel=stored["channel"], frames=stored["frames"],
                            seed=stored["seed"])
    assert (point["bits"], point["samples"]) == (stored["bits"], stored["samples"])
    assert point["bit_errors"] == pytest.approx(stored["bit_errors"], rel=TOLERANCE)
