# SPDX-License-Identifier: GPL-3.0-or-later
"""What ddmcm design does: from a channel to the link that suits it."""
