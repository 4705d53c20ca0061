# SPDX-License-Identifier: GPL-3.0-or-later
"""Send five packets over a fading channel, and print what arrives."""

import pmt
from gnuradio import blocks, ddmcm, gr

cfg = ddmcm.config("radio", sample_rate=1e6)
transmitter, receiver = ddmcm.transmitter(cfg), ddmcm.receiver(cfg)
air = ddmcm.channel(doppler=0.003, taps=16, snr_db=18, seed=1)
inbox = blocks.message_debug()

graph = gr.top_block()
graph.connect(transmitter, air, receiver)
graph.msg_connect(receiver, "pdus", inbox, "store")

for number in range(1, 6):
    text = f"Packet {number} of 5".encode()
    payload = pmt.init_u8vector(len(text), list(text))
    transmitter._post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, payload))
# With this message, the run ends after the last packet.
transmitter._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
graph.run()

for index in range(inbox.num_messages()):
    pdu = inbox.get_message(index)
    meta, text = pmt.to_python(pmt.car(pdu)), bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
    print(f"{text.decode()}: {meta['snr_db']:.1f} dB, {meta['doppler_hz']:.0f} Hz spread")
