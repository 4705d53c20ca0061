# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the modem's two blocks apart, with NumPy's impairments in between."""

import time
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import blocks, ddmcm, gr
from scipy.interpolate import CubicSpline
from scipy.signal import resample_poly

RADIO = ddmcm.config("radio")
PORTS = "pdus", "symbols", "channel"


def pdu(payload, **meta):
    return pmt.cons(pmt.to_pmt(meta), pmt.init_u8vector(len(payload), list(payload)))


def post(transmitter, messages, then_end=True):
    for message in messages:
        message = pdu(message) if isinstance(message, bytes) else message
        transmitter._post(pmt.intern("pdus"), message)
    if then_end:
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        transmitter._post(pmt.intern("system"), done)


def wait_until(condition, seconds=10):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph has stalled"
        time.sleep(0.002)


def stored(store):
    return [store.get_message(i) for i in range(store.num_messages())]


def contents(store):
    """The metadata and the vector of each PDU in a message_debug block."""
    return [(pmt.to_python(pmt.car(m)), pmt.to_python(pmt.cdr(m))) for m in stored(store)]


def transmit(messages, cfg=RADIO, chunk=10**8, length_tag="packet_len"):
    """Payloads or PMTs in; the samples, whole and cut into bursts, out."""
    top, sink = gr.top_block(), blocks.vector_sink_c()
    transmitter = ddmcm.transmitter(cfg, length_tag)
    top.connect(transmitter, sink)
    post(transmitter, messages)
    top.run(chunk)
    samples = np.array(sink.data(), np.complex64)
    tags = [(t.offset, str(t.key), pmt.to_python(t.value)) for t in sink.tags()]
    return SimpleNamespace(
        samples=samples,
        tags=tags,
        bursts=[samples[at:at + n] for at, key, n in tags if key == length_tag],
        counters=transmitter.counters(),
    )


def receive(samples, cfg=RADIO, chunk=10**8, ports=("pdus",), tags=(), **options):
    """`samples` may have a row for each antenna."""
    top, receiver = gr.top_block(), ddmcm.receiver(cfg, **options)
    for port, stream in enumerate(np.atleast_2d(np.asarray(samples, np.complex64))):
        source = blocks.vector_source_c(stream, tags=list(tags))
        cutter = blocks.copy(gr.sizeof_gr_complex)  # a source with tags cannot be cut
        cutter.set_max_noutput_items(chunk)
        top.connect(source, cutter, (receiver, port))
    stores = {port: blocks.message_debug() for port in ports}
    for port, store in stores.items():
        top.msg_connect(receiver, port, store, "store")
    top.run()
    packets = contents(stores["pdus"])
    return SimpleNamespace(
        payloads=[bytes(payload) for _, payload in packets],
        meta=[meta for meta, _ in packets],
        counters=receiver.counters(),
        stores=stores,
    )


def spaced(bursts, gaps):
    """The bursts with gaps[i] zeros before each and some at the end, and their starts."""
    gaps = np.broadcast_to(gaps, len(bursts))
    parts = [np.pad(burst, (gap, 0)) for burst, gap in zip(bursts, gaps)]
    ends = np.cumsum([len(part) for part in parts])
    return np.concatenate([*parts, np.zeros(200)]), ends - [len(b) for b in bursts]


def noise(rng, count, power=1.0):
    return rng.normal(0, np.sqrt(power / 2), 2 * count).view(complex)


def noisy(rng, samples, snr_db):
    return samples + noise(rng, len(samples), RADIO.amplitude**2 / 10 ** (snr_db / 10))


def shifted(samples, cycles_per_sample):
    return samples * np.exp(2j * np.pi * cycles_per_sample * np.arange(len(samples)))


def reclocked(samples, ppm):
    fine = resample_poly(samples, 8, 1, window=np.sinc(np.arange(-320, 321) / 8) / 8
                         * np.kaiser(641, 8))
    times = np.arange(0, len(samples) - 1, 1 + ppm * 1e-6)
    return CubicSpline(np.arange(len(fine)) / 8, fine)(times)


def faded(rng, samples, taps, doppler):
    """Equal Rayleigh taps with a Jakes spectrum, each a sum of 32 sinusoids."""
    time = np.arange(len(samples))
    knots = np.arange(0, len(samples) + 16, 16)
    out = np.zeros(len(samples), complex)
    for delay in range(taps):
        angles, phases = rng.uniform(0, 2 * np.pi, (2, 32, 1))
        rays = np.exp(1j * (2 * np.pi * doppler * np.cos(angles) * knots + phases))
        gain = CubicSpline(knots, rays.sum(axis=0))(time) / np.sqrt(32 * taps)
        out += gain * np.pad(samples, (delay, 0))[:len(samples)]
    return out
