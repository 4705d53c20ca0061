# SPDX-License-Identifier: GPL-3.0-or-later
"""ddmcm.simulate: its counts, its intervals and its results file."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm._ddmcm import simulator
from gnuradio.ddmcm._simulation import run, workers
from gnuradio.ddmcm._simulation.counts import Counts
from scipy import stats

LINK = ddmcm.config("paper", data_symbols=8, iterations=2, csi="perfect", pilot_period=0)


@pytest.fixture
def batches(monkeypatch):
    """The frames of each batch that is simulated."""
    seen = []

    def record(point, first, frames):
        seen.append(range(first, first + frames))
        return workers.run_batch(point, first, frames)

    monkeypatch.setattr(run, "run_batch", record)
    return seen


@pytest.mark.parametrize("threads", [1, 5])
def test_counts_equal_one_plain_run_on_any_number_of_workers(threads):
    for point in ddmcm.simulate(LINK, [4, 7], frames=90, seed=3, workers=threads):
        plain = Counts.copy_of(simulator(LINK, point["snr_db"]).run(3, 0, 90))
        assert plain.bit_errors > 0
        assert vars(plain).items() <= point.items()


@pytest.mark.parametrize("threads", [1, 5])
def test_a_point_stops_at_the_frame_of_its_last_error(threads):
    one = simulator(LINK, 7)
    wrong = [frame for frame in range(200) if one.run(1, frame, 1).frame_errors]
    noisy, clean = ddmcm.simulate(LINK, [7, 30], errors=9, frames=200, workers=threads)
    assert (noisy["frames"], noisy["frame_errors"]) == (wrong[8] + 1, 9)
    assert clean["frames"] == 200


def test_every_combination_is_run_with_its_own_settings():
    links = {"a": LINK, "b": LINK.replace(pulse="roms")}
    sweep = {"iterations": np.array([1, 3]), "channel.doppler": [0.001, 0.01]}
    points = ddmcm.simulate(links, 5, sweep=sweep, channel={"taps": 4}, frames=5)
    assert len({(p["label"], p["iterations"], p["channel.doppler"]) for p in points}) == 8
    for point in points:
        cfg = links[point["label"]].replace(iterations=point["iterations"])
        air = {"taps": 4, "doppler": point["channel.doppler"]}
        assert point["bit_errors"] == simulator(cfg, 5, air).run(1, 0, 5).bit_errors


def test_interval_holds_the_theory_of_flat_rayleigh_fading():
    cfg = LINK.replace(code="none", taps=1, doppler=0, pulse="custom", tx_pulse=[1] * 64)
    (point,) = ddmcm.simulate(cfg.replace(rx_pulse=[1] * 64), 10, frames=1500)
    assert point["ber_low"] < (1 - math.sqrt(5 / 6)) / 2 < point["ber_high"]
    assert point["bits_per_sample"] == 2


@pytest.mark.parametrize("fer", [0.02, 0.1, 0.9])
def test_intervals_cover_the_truth_when_errors_come_in_bursts(fer):
    rng = np.random.default_rng(1)
    frames, bits, burst, covered = 300, 2000, 40, 0
    for _ in range(1000):
        errors = rng.geometric(1 / burst, frames) * (rng.random(frames) < fer)
        wrong = np.count_nonzero(errors)
        counts = Counts(frames, wrong, frames * bits, sum(errors), errors @ errors, 1)
        rates = counts.rates()
        covered += rates["ber_low"] <= fer * burst / bits <= rates["ber_high"]
    assert 920 <= covered <= 990
    wilson = stats.binomtest(wrong, frames).proportion_ci(method="wilson")
    assert (rates["fer_low"], rates["fer_high"]) == pytest.approx(tuple(wilson))


def test_a_run_goes_on_from_its_file_and_keeps_other_points(tmp_path, batches):
    path = tmp_path / "results.json"
    ddmcm.simulate(LINK, [3, 6], frames=20, output=path, command="first")
    batches.clear()
    resumed = ddmcm.simulate(LINK, 6, frames=50, output=path, command="second")
    assert sorted(frame for batch in batches for frame in batch) == list(range(20, 50))
    assert resumed == ddmcm.simulate(LINK, 6, frames=50)
    stored = json.loads(path.read_text())
    assert stored["format_version"] == 1
    assert [(p["snr_db"], p["frames"], p["command"]) for p in stored["points"]] == [
        (3, 20, "first"),
        (6, 50, "second"),
    ]


@pytest.mark.parametrize(
    "change", [{"seed": 2}, {"channel": {"taps": 2}}, {"sweep": {"iterations": [1]}}]
)
def test_counts_of_other_conditions_are_not_reused(tmp_path, change):
    path = tmp_path / "results.json"
    ddmcm.simulate(LINK, 4, frames=5, output=path)
    again = ddmcm.simulate(LINK, 4, frames=5, output=path, **change)
    assert again == ddmcm.simulate(LINK, 4, frames=5, **change)


@pytest.mark.parametrize(
    "text",
    [
        '{"pulse": "joms"}',
        '{"format": "ddmcm-results", "format_version": 2, "points": []}',
        '{"format": "ddmcm-results", "format_version": 1, "points": [{"key": "a"}]}',
    ],
)
def test_a_file_that_cannot_be_resumed_is_left_alone(tmp_path, text):
    path = tmp_path / "other.json"
    path.write_text(text)
    with pytest.raises(ValueError, match="other.json"):
        ddmcm.simulate(LINK, 4, frames=1, output=path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "arguments, named",
    [
        ({"sweep": {"ici_radius": [1, 99]}}, "ici_radius=99"),
        ({"sweep": {"channel.doppler": [0.001, 7]}}, "channel.doppler=7"),
        ({"sweep": {"pulse": []}}, "pulse"),
        ({"channel": {"pulse": "joms"}}, "pulse"),
        ({"snr_db": [5, math.nan]}, "snr_db"),
        ({"frames": 0}, "frames"),
        ({"errors": 1.5}, "errors"),
        ({"seed": -1}, "seed"),
        ({"output": "/no/such/folder/a.json"}, "no folder"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(arguments, named, batches):
    with pytest.raises(ValueError, match=named):
        ddmcm.simulate(LINK, **{"snr_db": 5, **arguments})
    assert not batches


def test_import_loads_no_heavy_library():
    code = "import sys, gnuradio.ddmcm._cli; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "gnuradio.ddmcm" in loaded
    assert not loaded & {"matplotlib", "tqdm", "dask", "distributed"}
