# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixtures for the tests of ddmcm tx and ddmcm rx."""

from pathlib import Path

import numpy as np
import pytest


def make_file(size, name="sent"):
    data = np.random.default_rng(size).bytes(size)
    Path(name).write_bytes(data)
    return data


@pytest.fixture(autouse=True)
def sent(tmp_path, monkeypatch):
    """In an empty folder, the file "sent", which takes 11 pieces."""
    monkeypatch.chdir(tmp_path)
    return make_file(5000)
