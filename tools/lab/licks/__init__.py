# SPDX-License-Identifier: GPL-3.0-or-later
"""Lead lines with every technique, played with the samples and effects of lab.render."""
