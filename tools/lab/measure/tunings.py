# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the tuning and capo, on labelled performances with their frets moved to other tunings."""
import csv
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lab.measure.table import Bench, Row, at_least, table
from lab.programs import probe

STANDARD = "standard 0"
# As the probe names them, and the semitones that the upper five strings and the lowest move by.
MOVES = {STANDARD: (0, 0), "half-step-down 0": (-1, -1), "whole-step-down 0": (-2, -2),
         "drop-d 0": (0, -2), "drop-c-sharp 0": (-1, -3), "drop-c 0": (-2, -4),
         **{f"standard {capo}": (capo, capo) for capo in (1, 2, 3, 5)}}
FITTED_PLAYERS = "00", "01"


class Case(NamedTuple):
    name: str
    tuning: str
    open_share: float  # of its notes
    notes: str  # as the probe reads them


def cases(corpus: Path) -> list[Case]:
    """Only a performance that touches an open string is moved."""
    found = []
    for path in sorted(corpus.glob("performances/0*.csv")):
        with path.open() as file:
            rows = list(csv.DictReader(file))
        open_share = sum(row["fret"] == "0" for row in rows) / len(rows)
        for tuning, moves in MOVES.items():
            if open_share > 0 or tuning == STANDARD:
                notes = "".join(f"{row['onset']} {row['offset']} "
                                f"{int(row['pitch']) + moves[row['string'] == '6']}\n"
                                for row in rows)
                found.append(Case(path.stem, tuning, open_share, notes))
    return found


def ask(chosen: list[Case], *arguments: str) -> list[str]:
    return subprocess.run([probe("tuning/tuning-cues"), *arguments], text=True, check=True,
                          input="".join(case.notes + "\n" for case in chosen),
                          capture_output=True).stdout.splitlines()


@table
def found(bench: Bench) -> Iterator[Row]:
    """Tunings found, for players whom the weights were not fitted to."""
    chosen = [case for case in cases(bench.corpus) if not case.name.startswith(FITTED_PLAYERS)]
    results = [(case, answer == case.tuning) for case, answer in zip(chosen, ask(chosen))]
    moved = [(case, right) for case, right in results if case.tuning != STANDARD]
    for what, group, target, floor in (
            ("no offer in standard tuning", [r for r in results if r not in moved], 0.98, 0.98),
            ("moved, and touching an open string", moved, 0.95, 0.34),
            ("… with a tenth of the notes open",
             [r for r in moved if r[0].open_share >= 0.1], None, 0.53),
            ("… tuned down", [r for r in moved if "down" in r[0].tuning], None, None),
            ("… drop tunings", [r for r in moved if "drop" in r[0].tuning], None, None),
            ("… capos", [r for r in moved if "standard" in r[0].tuning], None, None)):
        yield at_least(what, sum(right for _, right in group) / len(group), target, floor,
                       remark=f"of {len(group)}")
