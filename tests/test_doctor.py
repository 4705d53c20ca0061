# SPDX-License-Identifier: GPL-3.0-or-later
"""ddmcm doctor finds faults, and its cures work."""

import json
import os
import subprocess

import pytest
from gnuradio import ddmcm


def doctor(before=":"):
    """The exit status and the findings, after some shell commands."""
    result = subprocess.run(
        ["bash", "-c", f"{before}; ddmcm doctor --json"], capture_output=True, text=True
    )
    findings = map(json.loads, result.stdout.splitlines())
    return result.returncode, {finding["check"]: finding for finding in findings}


def test_the_cures_mend_an_empty_environment():
    forget = "unset PYTHONPATH GRC_BLOCKS_PATH"
    status, findings = doctor(forget)
    if status == 0:
        pytest.skip("this build is also installed")
    cures = [finding["cure"] for finding in findings.values() if finding["is_fault"]]
    exports = [cure[cure.index("export"):] for cure in cures]
    status, findings = doctor("; ".join([forget, *exports]))
    assert status == 0
    assert os.path.samefile(findings["import"]["found"], ddmcm.__path__[0])


def test_a_copy_from_another_compiler_is_named(tmp_path):
    package = tmp_path / "gnuradio/ddmcm"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("raise ImportError('unknown base type')")
    status, findings = doctor(f"export PYTHONPATH={tmp_path}")
    assert status == 1 and "pybind11" in findings["import"]["cure"]
