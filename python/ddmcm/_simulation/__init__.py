# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates by simulation, over many points and many cores."""
