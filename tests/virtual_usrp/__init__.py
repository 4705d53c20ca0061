# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs commands where the only radio is the virtual USRP.

device.cc lists its limits and its device arguments. It answers to no arguments too.
"""

import os
import shutil
from pathlib import Path


def isolated(*command, default_args=""):
    """`command` with the device loaded, in a network that UHD's search cannot leave.

    `default_args` are device arguments for a program that gives none of its own.
    """
    build = Path(shutil.which("ddmcm")).parents[1]
    module = build / "tests/virtual_usrp/libvirtual_usrp.so"
    assert module.exists(), "configure with -DDDMCM_BUILD_TESTS=ON, or use ./run test"
    variables = [f"UHD_MODULE_PATH={module}", f"VIRTUAL_USRP_ARGS={default_args}"]
    return ["unshare", "-rn", "env", *variables, *map(os.fspath, command)]
