# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the mean of weights files that grew from one another: blend.py OUT WEIGHTS..."""
import argparse
from pathlib import Path

import numpy as np

import model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("weights", type=Path, nargs="+")
    options = parser.parse_args()
    rounds = [model.read(path.read_bytes()) for path in options.weights]
    options.out.write_bytes(model.export(
        {name: np.mean([parameters[name] for parameters in rounds], axis=0) for name in rounds[0]}))


if __name__ == "__main__":
    main()
