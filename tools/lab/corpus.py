# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the corpus, and says which parts of it are kept out of training."""
import csv
import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

from lab.basics import Array

HELD_OUT_GUITAR = "hofner-club"
HELD_OUT_TAKES = {"00_Rock2-142-D_comp_mic", "00_BN3-119-G_solo_mic", "00_Funk1-114-Ab_solo_mic",
                  "00_Rock3-148-C_solo_mic"}
HELD_OUT_PERFORMANCE_STEP = 12
HELD_OUT_WORLD_STEP = 8
CENTS_SECONDS = 0.02


@dataclass
class Note:
    onset: float
    offset: float
    pitch: int
    string: int = 1
    cents: Array = field(default_factory=lambda: np.zeros(1))  # every CENTS_SECONDS
    attack: str = "pick"  # or slur, slide, mute; dead has no pitch, and doubt may not be there
    decibels: float = 0.0


def read_audio(path: Path, rate: int) -> Array:
    audio, file_rate = soundfile.read(path, dtype="float32", always_2d=True)
    common = math.gcd(rate, file_rate)
    return signal.resample_poly(audio[:, 0], rate // common, file_rate // common)


def _steady_cents(text: str) -> Array:
    """A cents track without the glitches that its tracker makes at both ends."""
    cents = np.array(text.split() or ["0"], float)
    if len(cents) < 6:
        return np.full(1, np.clip(np.median(cents), -40, 40))
    cents[:2] = np.clip(cents[:2], cents[2] - 25, cents[2] + 25)
    cents[-2:] = np.clip(cents[-2:], cents[-3] - 30, cents[-3] + 15)
    return np.clip(signal.medfilt(cents, 3), -250, 250)


def read_notes(path: Path) -> list[Note]:
    with path.open() as file:
        notes = [Note(float(row["onset"]), float(row["offset"]), int(row["pitch"]),
                      int(row.get("string") or 1), _steady_cents(row.get("cents") or ""))
                 for row in csv.DictReader(file)]
    return sorted(notes, key=lambda note: note.onset)


def write_notes(path: Path, notes: list[Note]) -> None:
    rows = [f"{note.onset:.4f},{note.offset:.4f},{note.pitch}\n" for note in notes]
    path.write_text("onset,offset,pitch\n" + "".join(rows))


def take_paths(corpus: Path, held_out: bool) -> list[Path]:
    return [path for path in sorted(corpus.glob("training-takes/*.flac"))
            if (path.stem in HELD_OUT_TAKES) == held_out]


def performance_paths(corpus: Path, held_out: bool) -> list[Path]:
    """Never the labels of a recording that is measured on."""
    measured = [*corpus.glob("takes/*.flac"), *take_paths(corpus, held_out=True)]
    names = {path.stem.rsplit("_", 1)[0] for path in measured}
    paths = [path for path in sorted(corpus.glob("performances/0*.csv")) if path.stem not in names]
    return [path for index, path in enumerate(paths)
            if (index // 2 % HELD_OUT_PERFORMANCE_STEP == 5) == held_out]


def world_paths(corpus: Path, kind: str, held_out: bool) -> list[Path]:
    """Of a folder of world/train. One that is too small to share is all for training."""
    paths = sorted(corpus.glob(f"world/train/{kind}/*"))
    if len(paths) <= HELD_OUT_WORLD_STEP:
        return paths
    return [path for index, path in enumerate(paths)
            if (index % HELD_OUT_WORLD_STEP == 5) == held_out]
