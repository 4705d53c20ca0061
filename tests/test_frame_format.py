# SPDX-License-Identifier: GPL-3.0-or-later
"""The bursts are as docs/frame-format.md says, and stored ones still decode."""

import re
from pathlib import Path

import numpy as np
import pytest
from bursts import RADIO, pdu, receive, spaced, transmit
from gnuradio.ddmcm._cli import main
from reference.burst import burst, header_bytes
from reference.coding import BITS

HERE = Path(__file__).parent


@pytest.mark.parametrize("changes", [
    {},
    dict(modulation="bpsk", code="none"),
    dict(modulation="qam16", code="5,7", code_rate="2/3", pilot_period=5),
    dict(modulation="qam64", code="15,17", code_rate="3/4", subcarriers=40,
         guard_samples=7, pulse="joms", unused_carriers=[5], padding=3),
    dict(code_rate="2/3", subcarriers=256, doppler=0.001),
], ids=str)
def test_the_transmitter_follows_the_page(changes, rng):
    cfg, payload = RADIO.replace(**changes), rng.bytes(77)
    sent = transmit([pdu(payload, sequence=54321)], cfg).samples
    np.testing.assert_allclose(sent, burst(cfg, payload, 54321), atol=1e-5)


def test_the_page_has_the_pulse():
    page = (HERE.parent / "docs/frame-format.md").read_text()
    half = np.array(re.search(r"```\n(0\.0[^`]*)```", page)[1].split(), float)
    pulse = np.r_[np.zeros(8), half, half[-2::-1], np.zeros(9)]
    np.testing.assert_allclose(RADIO.tx_pulse, pulse, atol=6e-4)
    assert np.array_equal(np.flatnonzero(RADIO.rx_pulse), np.arange(23, 87))


@pytest.mark.parametrize("fields", [dict(version=2), dict(reserved=1), dict(size=0)])
def test_a_header_that_this_version_does_not_define_is_counted(fields):
    usual = dict(size=5, modulation="qpsk", code="133,171", rate="1/2", sequence=0)
    strange = burst(RADIO, b"first", header=header_bytes(**{**usual, **fields}))
    got = receive(spaced([strange, burst(RADIO, b"after")], 300)[0])
    assert got.payloads == [b"after"] and got.counters["header_failures"] >= 1


@pytest.mark.parametrize("modulation", BITS)
def test_stored_recordings_decode(modulation, tmp_path):
    """These files stand for users' recordings: never make them again."""
    recording = HERE / f"recordings/{modulation}.sigmf-data"
    assert main(["rx", str(recording), "-o", str(tmp_path / "copy")]) == 0
    assert (tmp_path / "copy").read_text() == "This line must stay readable.\n"
