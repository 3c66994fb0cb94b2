# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns notes into the sound of a guitar in the world, for every model to train on."""
