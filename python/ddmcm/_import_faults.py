# SPDX-License-Identifier: GPL-3.0-or-later
"""Why the package does not import, and the cure.

The ddmcm command loads this file by its path when that happens, so it imports nothing
but the standard library.
"""

import json
import re
import sys
from collections.abc import Sequence
from typing import Optional

_CURES = {
    "unknown base type": (
        "rebuild with the compiler and pybind11 of GNU Radio (g++ on Debian)"
    ),
    "libgnuradio-(?!ddmcm).*cannot open shared object": (
        "GNU Radio has changed since the build: build and install the module again"
    ),
    "cannot open shared object": "install the module again, then run sudo ldconfig",
    "undefined symbol": (
        "a library differs from that of the build: remove older copies of "
        "libgnuradio-ddmcm, then build and install the module again"
    ),
    r"No module named 'gnuradio\.ddmcm\._ddmcm'": (
        "the compiled part is missing, or is for another Python: build and install the "
        "module again"
    ),
    r"No module named 'gnuradio(\.gr)?'|cannot import name 'gr'": (
        f"install GNU Radio 3.10 for {sys.executable}, or put it on PYTHONPATH"
    ),
    r"No module named '(\w+)'": r"install python3-\1",
}


def known_cure(error: str) -> Optional[str]:
    """The cure for the last line of a failed import's message, if it has one."""
    for pattern, cure in _CURES.items():
        if match := re.search(pattern, error):
            return match.expand(cure)
    return None


def print_finding(
    check: str, found: str, cure: Optional[str], is_fault: bool, as_json: bool
) -> None:
    """A line of ddmcm doctor."""
    if as_json:
        record = {"check": check, "found": found, "cure": cure, "is_fault": is_fault}
        print(json.dumps(record), flush=True)
        return
    print(f"{check:12}{found}")
    if cure:
        print(f"{'  FAULT' if is_fault else '  note':12}{cure}")


def explain(error: Exception, words: Sequence[str]) -> int:
    """Stand in for the command line `words`, and return its exit status."""
    found = (str(error).strip() or repr(error)).splitlines()[-1]
    cure = known_cure(found) or "build and install the module again"
    if "doctor" in words[:1]:
        print_finding("import", found, cure, True, "--json" in words)
    else:
        print(f"ddmcm: cannot import the module: {found}. Cure: {cure}", file=sys.stderr)
    return 1
