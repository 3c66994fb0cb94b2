# SPDX-License-Identifier: GPL-3.0-or-later
"""A module for each group of tables that the docs quote."""
