# SPDX-License-Identifier: GPL-3.0-or-later
"""The ddmcm command, as users type it."""

import csv
import json
import shlex
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm._cli import main
from matplotlib.image import imread


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capfd):
    """Runs a command on the paper preset, and returns its JSON lines."""

    def run(line, status=0, preset="paper"):
        assert main([*shlex.split(line), "--preset", preset, "--json"]) == status
        return [json.loads(line) for line in capfd.readouterr().out.splitlines()]

    return run


def test_sim_prints_what_simulate_returns(run):
    lines = run("sim --set csi=perfect --set pilot_period=0 --snr -1,4:0.5:5 --frames 4")
    cfg = ddmcm.config("paper", csi="perfect", pilot_period=0)
    assert lines == ddmcm.simulate(cfg, [-1, 4, 4.5, 5], frames=4)


def test_sim_compares_sweeps_and_writes_each_format(run):
    lines = run(
        "sim --snr 5 --frames 2 --sweep 'code=5,7;133,171' -o r.json --csv r.csv "
        "--compare 'pulse=roms iterations=1' --plot r.png"
    )
    assert [(p["code"], len(p["bit_errors_by_iteration"])) for p in lines] == [
        (code, iterations) for iterations in (8, 1) for code in ("5,7", "133,171")
    ]
    stored = json.loads(Path("r.json").read_text())["points"]
    table = csv.DictReader(Path("r.csv").read_text().splitlines())
    bers = [point["ber"] for point in lines]
    assert [p["ber"] for p in stored] == [float(row["ber"]) for row in table] == bers
    assert stored[0]["command"].startswith("ddmcm sim --snr 5")
    assert imread("r.png").std() > 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_sim_keeps_its_counts(stop):
    line = "ddmcm sim --preset paper --snr 0,40 --errors 3 --frames 1e9 -o r.json --json"
    with subprocess.Popen(
        line.split(),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        first = json.loads(process.stdout.readline())
        process.send_signal(stop)
        _, message = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "goes on from r.json" in message and "Traceback" not in message
    assert first.items() <= json.loads(Path("r.json").read_text())["points"][0].items()


def test_design_rates_plots_and_saves(run):
    (report,) = run("design --set pulse=joms --set sample_rate=1e6 --plot d.png --save c")
    assert report["sinr_db"] == pytest.approx(7.706, abs=0.02)
    # 40 QPSK symbols at rate 1/2, less 2 tail bits, among 41 pilot symbols.
    assert report["bits_per_second"] == pytest.approx(1e6 * (40 * 64 - 2) / (81 * 64))
    assert imread("d.png").std() > 0
    assert run("design --config c") == [report]


def test_options_override_in_order(run):
    Path("c.json").write_text('{"doppler": 0.001, "taps": 4, "iterations": 2}')
    Path("p.csv").write_text("normalized_delay,power_db\n0,0\n2,-3\n")
    run(
        "design --config c.json --profile p.csv --set delay_spread_s=1e-6 "
        "--set Sample_Rate=1e6 --set doppler_hz=2000 --save out.json"
    )
    cfg = ddmcm.load_config("out.json")
    assert (cfg.doppler, cfg.iterations, cfg.taps) == (0.002, 2, 3)
    assert cfg.powers_db == [0, -3]


def test_demo_sends_its_picture(run):
    (report,) = run("demo --snr 25")
    assert report["identical"]
    assert np.array_equal(imread(report["copy"]), imread(report["file"]))
    assert imread(report["figure"]).std() > 0


@pytest.mark.parametrize(
    "size, more",
    [
        (0, ""),
        (1, "--set iterations=1"),
        (40_000, "--set csi=perfect --set pilot_period=0"),
        (1279, "--set delays=0,2.5,7,11 --set powers_db=0,-30,0,0"),  # a channel delay
    ],
)
def test_demo_copies_a_file_of_any_size(run, size, more):
    Path("zeros").write_bytes(bytes(size))
    (report,) = run(f"demo zeros --snr 30 {more}")
    assert report["identical"] and Path(report["copy"]).read_bytes() == bytes(size)


def test_demo_counts_the_wrong_bits_of_a_damaged_copy(run):
    sent = np.random.default_rng(1).integers(256, size=9000, dtype=np.uint8)
    sent.tofile("data")
    (report,) = run("demo data --snr 6", status=1)
    wrong = np.unpackbits(np.fromfile(report["copy"], np.uint8) ^ sent).sum()
    first, *_, last = report["bit_errors_by_iteration"]
    assert not report["identical"] and first > last == wrong > 0


def test_demo_uses_the_modem_by_default(capfd):
    assert main(["demo", "--snr", "20"]) == 0
    printed = capfd.readouterr().out
    for part in "Packets not yet decoded", "148 sent, 148 received", "is identical":
        assert part in printed
    assert imread("ddmcm-demo/errors.png").std() > 0


@pytest.mark.parametrize("size", [0, 1, 1000, 1001])
def test_modem_demo_copies_a_file_of_any_size(run, size):
    Path("data").write_bytes(b"x" * size)
    (report,) = run("demo data --snr 25", preset="acoustic")
    assert Path(report["copy"]).read_bytes() == b"x" * size


@pytest.mark.parametrize("snr_db, fewest, most", [(4, 1, 39), (-20, 40, 40)])
def test_modem_demo_leaves_zeros_for_lost_packets(run, rng, snr_db, fewest, most):
    sent = rng.integers(1, 256, (40, 500), np.uint8)
    sent.tofile("data")
    (report,) = run(f"demo data --snr {snr_db}", status=1, preset="radio")
    copy = np.fromfile(report["copy"], np.uint8).reshape(sent.shape)
    lost = ~copy.any(axis=1)
    assert np.array_equal(copy[~lost], sent[~lost]) and fewest <= lost.sum() <= most
    assert report["packets_lost"] == report["undecoded_by_iteration"][-1] == lost.sum()


def test_text_output_of_each_command(capfd):
    Path("data").write_bytes(bytes(2000))
    for line in "demo data --snr 0", "design", "sim --snr none --frames 1":
        main([*line.split(), "--preset", "paper"])
    printed = capfd.readouterr().out
    for part in "NOT identical", "6.86 dB", "none         1  0.00e+00":
        assert part in printed


@pytest.mark.parametrize(
    "line, cause",
    [
        ("sim --set pulse=square", "'joms'"),
        ("sim --snr 1:0:5", "START:STEP:STOP"),
        ("sim --snr loud", "snr_db"),
        ("sim --sweep iterations=1,0", "iterations=0"),
        ("sim --sweep taps=1,2 --set taps=3", "both set and swept"),
        ("sim --compare joms", "'joms' is not a preset"),
        ("sim --plot curves.txt", ".png"),
        ("sim --csv missing/r.csv", "no folder"),
        ("sim --config errors.png --csv errors.png", "overwrite"),
        ("design --config missing.json", "missing.json: No such file"),
        ("design --profile errors.png", "no header"),
        ("demo missing", "missing: No such file"),
        ("demo .", "not a regular file"),
        ("demo errors.png -o .", "overwrite"),
        ("demo --channel pulse=joms", "pulse"),
        ("demo --channel seed=3", "--channel cannot set"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(capfd, line, cause):
    Path("errors.png").write_text("{}")
    assert main([*line.split(), "--preset", "paper"]) == 2
    printed = capfd.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and cause in printed.err
    assert [path.read_text() for path in Path().iterdir()] == ["{}"]
