# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of `ddmcm demo`: its flowgraph, its picture and its figure."""
