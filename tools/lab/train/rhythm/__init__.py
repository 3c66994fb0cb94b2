# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains data/models/rhythm.bin, and prints how it does on players that it has not heard."""
import argparse
from pathlib import Path

from lab.basics import ROOT
from lab.measure.rhythm_pieces import performances
from lab.train.rhythm import boundaries, network, readings
from lab.train.rhythm.features import NOBODY, pack_model


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--output", type=Path, default=ROOT / "data/models/rhythm.bin")
    options = parser.parse_args(arguments)
    pieces = performances(options.corpus)
    networks = network.train(pieces)
    reading = readings.train(readings.gather(pieces, networks))
    boundary = boundaries.train(boundaries.gather(pieces, networks, reading))
    options.output.write_bytes(pack_model(networks[NOBODY], reading, boundary))
