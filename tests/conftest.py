# SPDX-License-Identifier: GPL-3.0-or-later
"""Fixtures for all tests."""

import numpy as np
import pytest
from gnuradio import ddmcm


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def each_simd_path():
    """A loop over this runs its body once on each instruction set."""
    before = ddmcm.simd_path()

    def paths():
        for name in ddmcm.simd_paths():
            ddmcm.set_simd_path(name)
            yield name

    yield paths
    ddmcm.set_simd_path(before)
