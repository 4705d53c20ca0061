# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem's Viterbi search, on every instruction set, in a channel that needs it."""

import pytest
from bursts import RADIO, noisy, receive, spaced, transmit


@pytest.mark.parametrize("code, snr_db", [("5,7", 8.5), ("15,17", 8), ("133,171", 7)])
def test_one_pass_corrects_what_no_code_would_leave(code, snr_db, rng, each_simd_path):
    sent = [rng.bytes(300) for _ in range(10)]
    coded, uncoded = (
        noisy(rng, spaced(transmit(sent, RADIO.replace(code=each)).bursts, 200)[0],
              snr_db)
        for each in (code, "none"))
    once = RADIO.replace(iterations=1)
    for path in each_simd_path():
        assert len(receive(coded, once).payloads) >= 9, path
        assert receive(uncoded, once).payloads == [], path
