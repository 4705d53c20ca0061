# SPDX-License-Identifier: GPL-3.0-or-later
"""Delay profiles from tables, as spreadsheets and editors save them."""

import csv
import math
import re
from typing import NamedTuple, Optional

from .._files import PathLike, read_text

_SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}
_DELAY_UNITS = [*_SECONDS, "samples", "normalized"]
_POWER_UNITS = ["db", "linear"]
_SPELLINGS = {
    "delays": "delay",
    "powers": "power",
    "gain": "power",
    "normalised": "normalized",
    "\u03bcs": "us",
    "seconds": "s",
}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_STARTS_WITH_NUMBER = re.compile(r"[\s\"',;|]*[-+]?[\d.]+([\s\"',;|]|$)")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=elay)(?=[A-Z])|(?<=ower)(?=[A-Z])", " ", heading)
    found = re.findall(r"[a-z\u03bc]+", spaced.casefold())
    return [_SPELLINGS.get(word, word) for word in found]


def _columns(header: _Row, quantity: str) -> list[int]:
    return [i for i, cell in enumerate(header.cells) if quantity in _words(cell)]


def _split(line: str, separator: str) -> list[str]:
    reader = csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)
    return [cell.strip() for cell in next(reader)]


def _find_table(lines: list[str]) -> tuple[str, list[_Row]]:
    """The separator, and the rows from the header on.

    The header is the last line that names both columns before one that starts with a
    number, since a title may name them too.
    """
    found: Optional[tuple[str, int]] = None
    for index, line in enumerate(lines):
        if found and _STARTS_WITH_NUMBER.match(line):
            break
        for separator in "\t;,| ":
            header = _Row(index + 1, _split(line, separator))
            delays, powers = _columns(header, "delay"), _columns(header, "power")
            if delays and powers and delays != powers:
                found = separator, index
                break
    if not found:
        raise ValueError("no header names a delay and a power, as delay_ns,power_db does")
    separator, start = found
    rows = [_Row(i + 1, _split(lines[i], separator)) for i in range(start, len(lines))]
    comments = [row for row in rows[1:] if "".join(row.cells).startswith("#")]
    return separator, [row for row in rows if any(row.cells) and row not in comments]


def _column(header: _Row, quantity: str, units: list[str]) -> tuple[int, str]:
    """Where a quantity is, and its unit."""
    first, *others = _columns(header, quantity)
    if others:
        raise ValueError(f"line {header.line}: more than one column is a {quantity}")
    named = [unit for unit in units if unit in _words(header.cells[first])]
    if not named:
        raise ValueError(
            f"line {header.line}: '{header.cells[first]}' has no unit; name the column "
            + " or ".join(f"{quantity}_{unit}" for unit in units)
        )
    return first, named[0]


def _check_cells(rows: list[_Row], columns: list[int], separator: str) -> None:
    """Refuse whatever is not plainly a number."""
    header, *body = rows
    width = max(i for i, cell in enumerate(header.cells) if cell) + 1
    cells = []
    for row in body:
        if any(row.cells[width:]) or len(row.cells) <= max(columns):
            commas = separator == "," and len(row.cells) > width
            raise ValueError(
                f"line {row.line} does not have the header's {width} columns"
                + (": with decimal commas, separate them by semicolons" if commas else "")
            )
        for column in columns:
            if not _NUMBER.fullmatch(row.cells[column]):
                raise ValueError(
                    f"line {row.line}: {header.cells[column]} must be a number, "
                    f"not '{row.cells[column]}'"
                )
            cells.append((row.line, row.cells[column]))

    # 1,090 is a fraction only if the file's other numbers, or its separator, say so.
    plain = "".join(cell for _, cell in cells if not _MAYBE_THOUSANDS.fullmatch(cell))
    decimal_marks = set(plain) & set(".,") or set("" if separator == ";" else ".")
    for line, cell in cells:
        if _MAYBE_THOUSANDS.fullmatch(cell) and decimal_marks != {cell[-4]}:
            raise ValueError(
                f"line {line}: '{cell}' may be a fraction or thousands; write it "
                f"as {cell}0 or as {cell[:-4]}{cell[-3:]}"
            )


def _to_settings(text: str, delay_spread_s: Optional[float]) -> dict[str, list[float]]:
    separator, rows = _find_table(text.split("\n"))
    delay_column, delay_unit = _column(rows[0], "delay", _DELAY_UNITS)
    power_column, power_unit = _column(rows[0], "power", _POWER_UNITS)
    if len(rows) == 1:
        raise ValueError("there are no paths below the header")
    _check_cells(rows, [delay_column, power_column], separator)
    delays, powers = (
        [float(row.cells[column].replace(",", ".")) for row in rows[1:]]
        for column in (delay_column, power_column)
    )

    if power_unit == "linear":
        if min(powers) < 0 or max(powers) == 0:
            raise ValueError("linear powers must not be negative, nor all zero")
        powers = [10 * math.log10(max(power / max(powers), 1e-20)) for power in powers]
    if delay_unit == "normalized":
        if delay_spread_s is None:
            raise ValueError("normalized delays need delay_spread_s, the RMS in seconds")
        unit = delay_spread_s
    elif delay_spread_s is not None:
        raise ValueError(
            f"delay_spread_s scales only normalized delays, not {delay_unit}"
        )
    elif delay_unit == "samples":
        return {"delays": delays, "powers_db": powers}
    else:
        unit = _SECONDS[delay_unit]
    return {"delays_s": [delay * unit for delay in delays], "powers_db": powers}


def read_profile(
    path: PathLike, delay_spread_s: Optional[float] = None
) -> dict[str, list[float]]:
    """The settings (delays or delays_s, and powers_db) that a table of paths gives."""
    text = read_text(path)
    try:
        return _to_settings(text, delay_spread_s)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
