# SPDX-License-Identifier: GPL-3.0-or-later
"""Everything that trains and measures Riffscribe: tools/train and tools/measure start here."""
