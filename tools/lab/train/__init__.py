# SPDX-License-Identifier: GPL-3.0-or-later
"""A recipe for each file of data/models."""
