# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulation on Dask. The test runs this file as a script, in a private network."""

import json
import os
import signal
import subprocess
import sys

import pytest
from gnuradio import ddmcm

PRIVATE_NETWORK = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
LINK = ddmcm.config("paper", data_symbols=8, iterations=2)
SWEEP = {"snr_db": [4, 7, 8, 9, 10], "frames": 600, "errors": 200}


def simulate_and_lose_a_worker():
    from distributed import Client, LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        with Client(cluster) as client:
            victim = min(client.run(os.getpid).values())

        def kill_once(point):
            if point["snr_db"] == SWEEP["snr_db"][0]:
                os.kill(victim, signal.SIGKILL)

        address = cluster.scheduler_address
        return ddmcm.simulate(LINK, **SWEEP, scheduler=address, on_result=kill_once)


def test_a_cluster_that_loses_a_worker_gives_the_same_counts(tmp_path):
    pytest.importorskip("distributed")
    if subprocess.run([*PRIVATE_NETWORK, "true"]).returncode != 0:
        pytest.skip("this system allows no private network namespace")
    printed = subprocess.check_output(
        [*PRIVATE_NETWORK, sys.executable, __file__],
        env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)},
        timeout=300,
    )
    assert json.loads(printed) == ddmcm.simulate(LINK, **SWEEP)


if __name__ == "__main__":
    print(json.dumps(simulate_and_lose_a_worker()))
