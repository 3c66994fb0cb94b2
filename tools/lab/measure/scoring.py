# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the program on recordings, and scores its notes: exact pitch, and onset within 50 ms."""
import csv
import json
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple, Optional

import numpy as np
from mir_eval.transcription import match_notes

from lab.measure.table import Bench
from lab.programs import run

Notes = list[dict[str, Any]]


class Score(NamedTuple):
    f1: float
    with_offsets: float
    right_string: float
    false_in_doubted_tenth: float


def read_csv(path: Path) -> Notes:
    with path.open() as file:
        return list(csv.DictReader(file))


def labels(audio: list[Path]) -> list[Notes]:
    return [read_csv(path.with_suffix(".csv")) for path in audio]


def transcribe(bench: Bench, audio: list[Path], live: bool, *options: str,
               kind: str = "csv") -> list[Notes]:
    """Dead notes have no pitch, and are left out."""
    folder = bench.new_folder("notes")
    run(bench.program, "transcribe", *audio, "--out-dir", folder, "--format", kind, *options,
        *["--live"] * live)
    paths = [folder / f"{path.stem}.{kind}" for path in audio]
    takes = [read_csv(path) if kind == "csv" else json.loads(path.read_text())["notes"]
             for path in paths]
    return [[note for note in notes if "dead" not in note.get("techniques", "")] for notes in takes]


def _matches(truth: Notes, guess: Notes, speed: float, offset_ratio: Optional[float]) -> Any:
    def arrays(notes: Notes, stretch: float) -> tuple[Any, Any]:
        spans = [[float(note["onset"]), float(note["offset"])] for note in notes]
        hertz = [440 * 2 ** ((int(note["pitch"]) - 69) / 12) for note in notes]
        return np.reshape(spans, (-1, 2)) * stretch, np.array(hertz)

    return match_notes(*arrays(truth, 1), *arrays(guess, speed), offset_ratio=offset_ratio)


def score(truths: list[Notes], guesses: list[Notes], speed: float = 1) -> Score:
    """Pooled over the recordings."""
    tally, doubts = Counter[str](), []
    for truth, guess in zip(truths, guesses):
        pairs = _matches(truth, guess, speed, None)
        tally.update(notes=len(truth) + len(guess), right=len(pairs),
                     ended=len(_matches(truth, guess, speed, 0.2)),
                     string=sum(truth[i].get("string") == str(guess[j].get("string"))
                                for i, j in pairs))
        right = {j for _, j in pairs}
        doubts += [(note.get("confidence", 1), j not in right) for j, note in enumerate(guess)]
    false = [is_false for _, is_false in sorted(doubts, key=lambda doubt: doubt[0])]
    return Score(2 * tally["right"] / tally["notes"], 2 * tally["ended"] / tally["notes"],
                 tally["string"] / max(tally["right"], 1),
                 sum(false[:len(false) // 10]) / max(sum(false), 1))
