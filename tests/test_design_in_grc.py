# SPDX-License-Identifier: GPL-3.0-or-later
"""A config that ddmcm design saved carries packets in a flowgraph that grcc compiled."""

import runpy
import sys
from shutil import which

import yaml
from bursts import contents
from gnuradio import ddmcm
from gnuradio.ddmcm._cli import main
from test_design_command import WATER
from test_examples import run, wait_until

PAYLOAD = "pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(100, list(range(100))))"


def modem_flowgraph(config_file):
    enabled = {"states": {"state": "enabled"}}

    def block(name, kind, **parameters):
        parameters = {key: str(value) for key, value in parameters.items()}
        return dict(name=name, id=kind, parameters=parameters, **enabled)

    return {
        "options": {"parameters": {"id": "top", "generate_options": "no_gui"}, **enabled},
        "blocks": [
            block("cfg", "ddmcm_config", config_file=config_file),
            block("packets", "blocks_message_strobe", msg=PAYLOAD, period=20),
            block("tx", "ddmcm_transmitter", cfg="cfg"),
            block("air", "ddmcm_channel", cfg="cfg", snr_db=20),
            block("rx", "ddmcm_receiver", cfg="cfg"),
            block("arrived", "blocks_message_debug"),
        ],
        "connections": [
            ["packets", "strobe", "tx", "pdus"],
            ["tx", "0", "air", "0"],
            ["air", "0", "rx", "0"],
            ["rx", "pdus", "arrived", "store"],
        ],
        "metadata": {"file_format": 1},
    }


def test_a_saved_config_works_in_the_config_block(tmp_path):
    saved = tmp_path / "under water.json"
    assert main(["design", *WATER.split(), "--save", str(saved)]) == 0
    (tmp_path / "top.grc").write_text(yaml.safe_dump(modem_flowgraph(saved)))
    run([sys.executable, which("grcc"), "top.grc"], tmp_path)

    top = runpy.run_path(str(tmp_path / "top.py"))["top"]()
    assert top.cfg == ddmcm.load_config(saved)
    assert top.cfg.subcarriers != ddmcm.config().subcarriers
    top.start()
    try:
        wait_until(lambda: top.arrived.num_messages() >= 5
                   or top.tx.counters()["packets"] > 100)
    finally:
        top.stop()
        top.wait()
    payloads = [bytes(payload) for _, payload in contents(top.arrived)]
    assert payloads[:5] == [bytes(range(100))] * 5
