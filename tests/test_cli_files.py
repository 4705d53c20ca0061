# SPDX-License-Identifier: GPL-3.0-or-later
"""Config files and delay-profile tables, as people save them."""

import json

import pytest
from gnuradio import ddmcm
from gnuradio.ddmcm._design.profile_files import read_profile

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "input"
        path.write_bytes(text.encode(encoding))
        return path

    return write


def test_a_saved_config_holds_every_key_and_loads_equal(tmp_path):
    cfg = ddmcm.config("paper", tx_pulse=[0.1, 1 / 3] * 40, doppler_hz=9, sample_rate=1e4)
    path = tmp_path / "link.json"
    ddmcm.save_config(cfg, path)
    assert ddmcm.load_config(path) == cfg
    assert json.loads(path.read_text()).keys() > {"format_version", *cfg.to_dict()}


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_config_in_any_encoding_and_letter_case(file, encoding):
    text = '{\r\n"Preset": "Paper",\r\n" PULSE": "JOMS", "ici-radius": "3"}\r\n'
    expected = ddmcm.config("paper", pulse="joms", ici_radius=3)
    assert ddmcm.load_config(file(text, encoding)) == expected


@pytest.mark.parametrize(
    "text, cause",
    [
        ('{"pulse": "joms", "Pulse": "toms"}', "'pulse' twice"),
        ('{\n"pulse": joms}', "line 2"),
        ("[1]", "JSON object"),
        ('{"preset": "paper", "puls": 1}', "'puls' is not a setting"),
        ('{"format": "ddmcm-config", "format_version": 9}', "format_version 9"),
        ('{"format": "ddmcm-results", "format_version": 1}', "not a ddmcm-config"),
        ("BM\0\0\0", "not a text file"),
    ],
)
def test_a_bad_config_names_the_file_and_the_cause(file, text, cause):
    with pytest.raises(ValueError, match=f"input.*{cause}"):
        ddmcm.load_config(file(text))


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "text",
    [
        "tap,delay_ns,power_db\n1,0,0\n2,1500,-2.5\n",
        "Delay and power\r\n3GPP\r\n\r\nDelay [µs];Power (dB)\r\n0;0\r\n;\r\n1,5;-2,5",
        "POWER_DB\tDELAY_S\r0\t0\r# the echo\r-2.5\t1.5E-6\r",
        'delay_us,power_db,\n"0","0",\n"1,5","-2,5",\n',
        "  delay_ms   power_linear\n  0   2\n  0.0015   1.1246826504\n",
    ],
)
def test_one_profile_written_in_many_ways(file, text, encoding):
    assert read_profile(file(text, encoding)) == {
        "delays_s": pytest.approx([0, 1.5e-6]),
        "powers_db": pytest.approx([0, -2.5]),
    }


def test_delays_in_samples_and_normalized(file):
    assert read_profile(file("delay_samples,power_db\n2.5,0"))["delays"] == [2.5]
    scaled = read_profile(file("normalized_delay,power_db\n2.5,0"), 1e-7)
    assert scaled["delays_s"] == pytest.approx([2.5e-7])


@pytest.mark.parametrize(
    "text, cause",
    [
        ("0,0\n30,-1", "no header"),
        ("delay,power_db\n0,0", "'delay' has no unit"),
        ("delay_ns,delay_us,power_db\n0,0,0", "more than one column"),
        ("delay_ns,power_db\n", "no paths"),
        ("delay_ns,power_db\n0,0\n30,-1,5", "line 3.*semicolons"),
        ("delay_ns,power_db\n0,n/a", "line 2: power_db"),
        ("delay_ns;power_db\n0;-1,5\n1.090;-7", "line 3.*thousands"),
        ("normalized_delay,power_db\n0,0", "need delay_spread_s"),
    ],
)
def test_an_ambiguous_profile_names_the_cause(file, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_profile(file(text))
