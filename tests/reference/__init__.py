# SPDX-License-Identifier: GPL-3.0-or-later
"""Plain dense NumPy statements of what the C++ computes.

Equation numbers are those of Das and Schniter (2007), "Max-SINR ISI/ICI-shaping
multicarrier communication over the doubly dispersive channel".
"""
