# SPDX-License-Identifier: GPL-3.0-or-later
"""ddmcm reproduce field, on a few of its profiles and scenarios."""

import json

import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm import _ddmcm
from gnuradio.ddmcm._reproduce import field
from test_reproduce import run  # noqa: F401


def test_every_named_profile_has_its_settings():
    for name in _ddmcm.profile_names():
        ddmcm.config(subcarriers=256, **field.named_channel(name))


def test_a_profiles_row_has_its_link_rate_and_snrs(run, monkeypatch):  # noqa: F811
    monkeypatch.setattr(_ddmcm, "profile_names", lambda: ["awgn"])
    (row,) = json.loads(run("field-profiles --quick --json").out)["table"]
    cfg = ddmcm.config(
        **field.named_channel("awgn"),
        subcarriers=row["N"], pilot_period=row["P"], ici_radius=row["D"],
    )
    snr_db = row["snr_10_percent_db"]
    below, above = ddmcm.simulate(cfg, [snr_db - 1, snr_db + 1], frames=60, seed=2)
    assert below["fer"] > 0.1 > above["fer"] and snr_db < row["snr_1_percent_db"]
    assert row["bits_per_second"] == pytest.approx(above["bits_per_sample"] * 1e6, abs=1)
    printed = [line.split() for line in run("field-profiles --quick").out.splitlines()]
    assert list(map(str, row.values())) in printed


def test_random_channels_are_seeded_and_of_every_kind():
    channels = [field.random_channel(1, number) for number in range(200)]
    assert channels[7] == field.random_channel(1, 7) != field.random_channel(2, 7)
    assert {len(each.get("delays", [])) for each in channels} == {0, 2, 3, 4, 5, 6}
    for each in channels:
        ddmcm.config(subcarriers=384, **each)


@pytest.mark.parametrize("snr_db, failures", [(25, 0), (-5, 2)])
def test_losing_scenarios_are_counted(run, monkeypatch, snr_db, failures):  # noqa: F811
    slow, hopeless = {"taps": 1, "doppler": 1e-6}, {"taps": 32, "doppler": 0.03}
    channels = [slow, {"taps": 8}, hopeless, {"taps": 4}]
    short = {"packet_bytes": 50}
    monkeypatch.setattr(field, "random_channel", lambda _, n: channels[n] | short)
    monkeypatch.setattr(field, "_QUICK_SCENARIOS", 2)
    monkeypatch.setattr(field, "_SCENARIO_SNR_DB", snr_db)
    lines = run("field-scenarios --quick --json").out.splitlines()
    accepted, left_out, refused = map(json.loads, lines)
    assert (accepted["measured"], accepted["holds"]) == (failures, failures == 0)
    assert "of 1 " in left_out["quantity"]
    assert [row["scenario"] for row in refused["table"]] == [2]
