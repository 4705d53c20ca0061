# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo's figure."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._figures import new_figure
from .picture import pixels

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_iterations(
    title: str, bit_errors: Sequence[int], pictures: dict[str, bytes], window: bool
) -> "Figure":
    """The errors after each iteration, below any copies of the built-in picture."""
    figure = new_figure(10, 6.5 if pictures else 4.5, window)
    figure.suptitle(title, parse_math=False)
    grid = figure.add_gridspec(2 if pictures else 1, max(len(pictures), 1))
    for column, (name, bitmap) in enumerate(pictures.items()):
        axes = figure.add_subplot(grid[0, column], title=name, xticks=[], yticks=[])
        axes.imshow(pixels(bitmap), interpolation="nearest")

    axes = figure.add_subplot(grid[-1, :], xlabel="Turbo iteration", ylabel="Wrong bits")
    bars = axes.bar(range(1, len(bit_errors) + 1), bit_errors)
    if len(bit_errors) <= 20:
        axes.bar_label(bars, [f"{count:,}" for count in bit_errors])
        axes.set_xticks(range(1, len(bit_errors) + 1))
    axes.set_ylim(0, 1.15 * max(*bit_errors, 1))
    axes.yaxis.get_major_locator().set_params(integer=True)
    return figure
