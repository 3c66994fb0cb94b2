# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the chords and key of a take file with labels."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from mir_eval import chord, key, util

from lab.basics import Array

Take = dict[str, Any]


@dataclass(frozen=True)
class Chord:
    root: int
    intervals: frozenset[int]
    bass: int

    @staticmethod
    def parse(label: str) -> "Chord":
        root, bitmap, bass = chord.encode(label.replace("(9)", "(2)"))
        return Chord(root, frozenset(np.flatnonzero(bitmap)), bass)

    def sound(self) -> tuple[set[int], int]:
        """The pitch classes and the bass, which are all that can be heard of a name."""
        return {(self.root + step) % 12 for step in self.intervals}, (self.root + self.bass) % 12

    def triad(self) -> tuple[int, frozenset[int]]:
        return self.root, self.intervals & {0, 3, 4, 7}


def names(take: Take) -> list[str]:
    return [span["label"] for span in take["chords"] if span["label"] != "N"]


def longest(take: Take) -> Chord:
    """The one name of a recording of one chord: that which lasts longest."""
    seconds = {"N": 0.0}
    for span in take["chords"]:
        if span["label"] != "N":
            seconds[span["label"]] = seconds.get(span["label"], 0) + span["end"] - span["start"]
    return Chord.parse(max(seconds, key=lambda label: seconds[label]))


def named_share(take: Take) -> float:
    spans = [span for span in take["chords"] if span["label"] != "N"]
    return float(sum(span["end"] - span["start"] for span in spans) / take["duration"])


def agreement(take: Take, lead_sheet: Path) -> Array:
    """Seconds with the right root and major or minor, with the right root, and in all."""
    rows = [line.split() for line in lead_sheet.read_text().splitlines()]
    edges = np.array([*(float(row[0]) for row in rows), float(rows[-1][1])])
    truth = np.column_stack([edges[:-1], edges[1:]]), [row[2] for row in rows]
    found = util.adjust_intervals(np.array([[s["start"], s["end"]] for s in take["chords"]]),
                                  [s["label"] for s in take["chords"]], 0, edges[-1], "N", "N")
    intervals, wanted, given = util.merge_labeled_intervals(*truth, *found)
    seconds = util.intervals_to_durations(intervals)
    majmin = chord.majmin(wanted, given)
    seconds = seconds * (majmin >= 0)
    return np.array([seconds @ majmin, seconds @ chord.root(wanted, given), seconds.sum()])


def has_key(take: Take, label: str) -> bool:
    return bool(key.weighted_score(label.replace(":", " "), take["key"].replace(":", " ")) == 1)
