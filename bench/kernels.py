# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the Google Benchmark program of kernels.cc, which must be on the PATH."""

import json
import os
import subprocess

from gnuradio import ddmcm

from timing import Measurement, require


def rates(pattern: str = ".") -> dict[str, float]:
    """Items a second of the matching kernels, on the instruction set in use."""
    report = subprocess.run(
        ["ddmcm-bench", "--benchmark_format=json", f"--benchmark_filter={pattern}",
         "--benchmark_min_time=0.2"],
        env={**os.environ, "DDMCM_SIMD": ddmcm.simd_path()}, check=True,
        capture_output=True)
    rows = json.loads(report.stdout)["benchmarks"]
    for row in rows:
        require("error_message" not in row, f"{row['name']}: {row.get('error_message')}")
    return {row["name"]: row["items_per_second"] for row in rows}


def one(name: str) -> Measurement:
    return lambda: rates(f"^{name}$")[name]
