#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the accuracy and speed tables of docs/internals/accuracy.md and docs/internals/speed.md."""
import argparse
import sys
import tempfile
from pathlib import Path

import accuracy
import speed
from table import ROOT, Bench, print_table

PARTS = {"takes": accuracy.takes, "electric": accuracy.electric, "effects": accuracy.effects,
         "negatives": accuracy.negatives, "speed": speed.beside_aubio, "length": speed.length,
         "inside": speed.inside}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--corpus", type=Path, default=ROOT.parent / "shared/corpus")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--check", action="store_true",
                        help="fail if a figure is past its limit; times have none")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part named {unknown.pop()}")
    if not (options.corpus / "takes").is_dir():
        parser.error(f"{options.corpus} is not the corpus; name it with --corpus")

    failed = False
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(options.corpus.resolve(), options.build.resolve(), Path(work))
        for name in options.parts or PARTS:
            rows = list(PARTS[name](bench))
            print_table(name, rows)
            failed |= not all(row.holds for row in rows)
    return int(failed and options.check)


if __name__ == "__main__":
    sys.exit(main())
