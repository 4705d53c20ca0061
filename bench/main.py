# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures this module beside its peers, on one core and in CPU time."""

import argparse
import json
import os
import re
import subprocess
from functools import cache
from pathlib import Path
from typing import Callable, NamedTuple

os.environ["GR_CONF_LOG_LOG_LEVEL"] = "error"

from gnuradio import ddmcm  # noqa: E402

import ours  # noqa: E402
import peers  # noqa: E402
import scaling  # noqa: E402
from timing import Measurement, on_cores  # noqa: E402

_RUNS = 5


class Contest(NamedTuple):
    name: str
    ours: Callable[[], Measurement]
    peer: Callable[[], Measurement]
    target: float


_stock_receiver = cache(peers.ofdm_rx)
_CONTESTS = [
    Contest("channel", ours.channel, peers.fading_model, 150),
    Contest("BCJR (5,7)", lambda: ours.bcjr("5,7"), lambda: peers.siso([0o5, 0o7], 300), 20),
    Contest("BCJR (133,171)", lambda: ours.bcjr("133,171"),
            lambda: peers.siso([0o133, 0o171], 40), 50),
    Contest("turbo equalizer", ours.turbo_equalizer, _stock_receiver, 3),
    Contest("receiver, paper channel", lambda: ours.receiver_on_packets(ddmcm.config()),
            _stock_receiver, 2),
    Contest("receiver, AWGN",
            lambda: ours.receiver_on_packets(ddmcm.config(), profile="awgn"),
            _stock_receiver, 4),
    Contest("receiver, noise", ours.receiver_on_noise, _stock_receiver, 20),
    Contest("transmitter", ours.transmitter, peers.ofdm_tx, 2),
]


def _paths() -> list[str]:
    """The widest instruction set, and AVX2 beside it."""
    widest, *rest = ddmcm.simd_paths()
    return [widest] + [path for path in rest if path == "avx2"]


def _kernel_rates(program: str, path: str) -> dict[str, float]:
    report = subprocess.run([program, "--benchmark_format=json"], check=True,
                            env={**os.environ, "DDMCM_SIMD": path}, capture_output=True)
    rows = json.loads(report.stdout)["benchmarks"]
    for row in rows:
        if "error_message" in row:
            raise SystemExit(f"{row['name']}: {row['error_message']}")
    return {row["name"]: row["items_per_second"] for row in rows}


def _print_contest(contest: Contest, liquid: float) -> None:
    """Each side's best of some runs in turns: other load can only slow a run down."""
    sides = contest.ours(), contest.peer()
    for path in _paths():
        ddmcm.set_simd_path(path)
        runs = [[side() for side in sides] for _ in range(_RUNS)]
        our_rate, peer_rate = map(max, zip(*runs))
        ratio = our_rate / peer_rate
        line = (f"{contest.name:26}{path:8}{our_rate / 1e6:8.2f}{peer_rate / 1e6:8.2f}"
                f"{ratio:8.1f}{contest.target:8}  {'met' if ratio >= contest.target else 'MISSED'}")
        if contest.name.startswith("receiver") and liquid:
            line += f"  ({our_rate / liquid:.2f} of liquid-dsp on AWGN)"
        print(line, flush=True)
    ddmcm.set_simd_path("auto")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("only", nargs="?", default="", help="a pattern: run only the rows "
                        "that it matches, or 'kernels' or 'scaling'")
    args = parser.parse_args()

    def wanted(name: str) -> bool:
        return re.search(args.only, name) is not None

    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else os.uname().machine}; millions of items a second")
    liquid = 0.0
    with on_cores(1):
        for path in _paths() if wanted("kernels") else []:
            rates = _kernel_rates(args.program, path)
            liquid = rates["liquid_samples"]
            for name, rate in rates.items():
                print(f"{name:40}{path:8}{rate / 1e6:8.1f}")
        print(f"\n{'flowgraph':34}{'ours':>8}{'stock':>8}{'ratio':>8}{'target':>8}")
        for contest in _CONTESTS:
            if wanted(contest.name):
                _print_contest(contest, liquid)
    if wanted("scaling"):
        print()
        for name, value in scaling.figures():
            print(f"{name:60}{value:8.3g}", flush=True)


if __name__ == "__main__":
    main()
