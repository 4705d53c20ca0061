# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem off tune, in motion, and among long echoes."""

import numpy as np
import pmt
import pytest
from bursts import RADIO, noise, receive, shifted, spaced
from gnuradio import ddmcm, gr
from spoilers import carrier, echoes, in_motion, missing, on_air, paper_fading, train

ACOUSTIC = ddmcm.config("acoustic")


@pytest.mark.parametrize("subcarriers, settings", [
    (8, {}), (-7.9, {}), (-19.3, {"max_carrier_offset": 0.31}),
    (12.5, {"sample_rate": 64e3, "max_carrier_offset_hz": 13e3}),
])
def test_a_carrier_within_the_search_is_found(rng, subcarriers, settings):
    payloads, bursts = train()
    samples = shifted(on_air(rng, bursts), subcarriers / 64)
    got = receive(samples, RADIO.replace(**settings))
    assert got.payloads == payloads
    offsets = [64 * meta["carrier_offset"] for meta in got.meta]
    assert offsets == pytest.approx([subcarriers] * len(payloads), abs=0.1)


def test_a_carrier_beyond_the_search_is_reported(rng):
    payloads, bursts = train()
    counters = receive(shifted(on_air(rng, bursts), -15.2 / 64)).counters
    assert counters["packets"] == 0 and counters["out_of_tune"] >= len(payloads) - 1
    assert 64 * counters["needed_carrier_offset"] == pytest.approx(-15.2, abs=0.2)


def test_swapped_i_and_q_decode_and_are_reported(rng):
    payloads, bursts = train()
    straight = shifted(on_air(rng, bursts), 3.3 / 64)
    got = receive(straight.imag + 1j * straight.real)
    assert got.payloads == payloads and got.counters["mirrored"] == len(payloads)
    assert all(meta["mirrored"] for meta in got.meta)
    assert not any(meta["mirrored"] for meta in receive(straight).meta)


@pytest.mark.parametrize("size, subcarriers", [(150, 1), (500, -1), (3000, 1)])
def test_a_drifting_carrier_is_followed(rng, size, subcarriers):
    def drift(rng, burst):
        heard = paper_fading(rng, burst)
        offsets = np.linspace(0, subcarriers / 64, len(heard))
        return heard * carrier(len(heard), offsets, 0)

    payloads, bursts = train(size=size, count=6)
    assert missing(payloads, on_air(rng, bursts, drift)) == 0


def moving(first_mach, last_mach, carrier_in_rates):
    def change(rng, burst):
        heard = echoes(rng, burst, [0, 4, 11], [0, -2, -5], 5e-4)
        return in_motion(heard, first_mach, last_mach, carrier_in_rates)

    return change


@pytest.mark.parametrize("size", [30, 500, 4095])
@pytest.mark.parametrize("first, last, wave_speed, carrier_in_rates", [
    (5, 5, 1500, 3), (-5, -4, 1500, 3), (-2, -2, 343, 1.5), (1.5, 2, 343, 1.5),
])
def test_motion_is_undone_and_measured(rng, size, first, last, wave_speed,
                                       carrier_in_rates):
    payloads, bursts = train(ACOUSTIC, size, 4)
    change = moving(first / wave_speed, last / wave_speed, carrier_in_rates)
    got = receive(on_air(rng, bursts, change, snr_db=25), ACOUSTIC)
    assert got.payloads == payloads
    if size >= 500:
        stretch = np.median([meta["stretch"] for meta in got.meta])
        assert stretch == pytest.approx(-(first + last) / 2 / wave_speed, abs=3e-4)


def test_a_speed_that_reverses_within_a_burst_is_followed(rng):
    payloads, bursts = train(ACOUSTIC, 2000, 4)
    samples = on_air(rng, bursts, moving(3 / 1500, -3 / 1500, 3), snr_db=25)
    assert missing(payloads, samples, ACOUSTIC) == 0


@pytest.mark.parametrize("delay, powers_db", [(20, [0, 0]), (26, [0, -4]), (26, [-6, 0])])
def test_an_echo_beyond_the_design_decodes(rng, delay, powers_db):
    payloads, bursts = train()
    samples = on_air(rng, bursts,
                     lambda rng, x: echoes(rng, x, [0, delay], powers_db, 1e-3))
    assert missing(payloads, samples) == 0


@pytest.mark.parametrize("silent, heard", [(0, 48), (48, 0)])
def test_a_path_that_misses_the_preamble_still_fits(rng, silent, heard):
    def handover(rng, burst):
        angle = np.linspace(0, np.pi / 2, len(burst))
        paths = (silent, np.sin(angle) ** 2), (heard, np.cos(angle))
        return sum(np.pad(burst * gain, (delay, 48 - delay)) for delay, gain in paths)

    cfg = ddmcm.config(delays=[0, 48], subcarriers=128, doppler=2e-4)
    payloads, bursts = train(cfg, 1000, 4)
    assert missing(payloads, on_air(rng, bursts, handover), cfg) == 0


@pytest.mark.parametrize("level_db", [-70, 0, 33])
def test_a_packet_has_its_level_without_the_interferer(rng, level_db):
    _, bursts = train()
    samples = on_air(rng, bursts[:3], lambda rng, burst: burst, snr_db=30)
    samples += carrier(len(samples), 0.3, 10) + 2
    levels = [meta["level_db"] for meta in receive(samples * 10 ** (level_db / 20)).meta]
    assert levels == pytest.approx([level_db] * 3, abs=0.5)


def tag(offset, key, value):
    made = gr.tag_t()
    made.offset, made.key, made.value = offset, pmt.intern(key), value
    return made


def time_tag(offset, seconds, fraction):
    time = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return tag(offset, "rx_time", time)


@pytest.mark.parametrize("chunk", [10**8, 500])
@pytest.mark.parametrize("is_rate_tagged", [False, True])
def test_rx_time_counts_from_the_last_tag(rng, chunk, is_rate_tagged):
    samples, starts = spaced(train()[1][:4], 1000)
    overflow = int(starts[2]) - 400
    tags = [time_tag(int(starts[1]) - 500, 1_700_000_000, 0.99),
            time_tag(overflow, 50, 0.5)]
    if is_rate_tagged:
        tags.append(tag(0, "rx_rate", pmt.from_double(1e4)))
    cfg = RADIO.replace(sample_rate=77e3 if is_rate_tagged else 1e4)
    got = receive(samples + noise(rng, len(samples), 0.01), cfg, chunk, tags=tags).meta
    assert "rx_time" not in got[0]
    expected = [(1_700_000_001, 0.04), (50, 0.54),
                divmod(50.5 + (starts[3] - overflow) / 1e4, 1)]
    for meta, (seconds, fraction) in zip(got[1:], expected, strict=True):
        assert meta["rx_time"] == (seconds, pytest.approx(fraction, abs=1.5e-4))
