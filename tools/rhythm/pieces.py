# SPDX-License-Identifier: GPL-3.0-or-later
"""Notes with known beats: labelled performances, the same with drift, and made-up pieces."""
import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

OPEN_PITCHES = [64, 59, 55, 50, 45, 40]
SHAPES = [[0, 1, 0, 2, 3], [3, 0, 0, 0, 2, 3], [0, 1, 2, 2, 0], [1, 1, 2, 3, 3, 1],
          [0, 0, 0, 2, 2, 0], [1, 3, 2, 0]]
SCALE = [52, 53, 55, 57, 59, 60, 62, 64, 65, 67, 69, 71, 72, 74, 76]
# For each metre: beats in a bar, the range of tempi, and what a beat of melody may hold.
SIMPLE = [[0], [0], [0], [0, 1 / 2], [0, 1 / 2], [1 / 2], []]
COMPOUND = [[0], [0, 2 / 3], [0, 1 / 3, 2 / 3], [0, 1 / 3, 2 / 3], [0, 1 / 3, 1 / 2, 2 / 3]]
METERS = {"4/4": (4, 75, 150, SIMPLE), "3/4": (3, 80, 165, SIMPLE),
          "6/8": (2, 50, 100, COMPOUND), "12/8": (4, 50, 90, COMPOUND)}
JITTER_SECONDS = 0.015


@dataclass
class Piece:
    name: str
    notes: np.ndarray  # onset, offset, pitch, string, velocity
    beats: np.ndarray  # seconds; the first is a downbeat
    meter: str = "4/4"

    def write(self, folder: Path) -> Path:
        path = folder / f"{self.name}.csv"
        np.savetxt(path, self.notes, fmt="%.4f,%.4f,%d,%d,%d", comments="",
                   header="onset,offset,pitch,string,velocity")
        return path


def labelled(folder: Path, notes_folder: Path | None = None) -> list[Piece]:
    """The pieces of a corpus folder, with notes from `notes_folder` when it is given."""
    pieces = []
    for entry in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        rows = csv.DictReader(((notes_folder or folder) / f"{entry['name']}.csv")
                              .read_text().splitlines())
        notes = np.array([[float(row["onset"]), float(row["offset"]), int(row["pitch"]),
                           int(row["string"] or 1), int(row.get("velocity", 80))] for row in rows])
        beats = np.arange(0, notes[:, 1].max(), 60 / float(entry["tempo"]))
        pieces.append(Piece(entry["name"], notes, beats))
    return pieces


def drifting(piece: Piece, rng: np.random.Generator, amount: float = 1) -> Piece:
    """Starts later, speeds up or slows down by up to 10% and sways by 3%, times `amount`."""
    clock = np.arange(0, piece.notes[:, 1].max() + 1, 0.05)
    sway = np.sin(2 * np.pi * (clock / rng.uniform(12, 30) + rng.uniform()))
    pace = 1 + amount * (rng.uniform(-0.1, 0.1) * (clock / clock[-1] - 0.5) + 0.03 * sway)
    warped = rng.uniform(0.3, 3) + np.cumsum(pace) * 0.05
    notes = piece.notes.copy()
    notes[:, :2] = np.interp(notes[:, :2], clock, warped)
    return Piece(piece.name, notes, np.interp(piece.beats, clock, warped), piece.meter)


def bar_of(style: int, meter: str, shape: list[int], rng: np.random.Generator) -> list[list[float]]:
    """A bar of strumming, picking or melody, as rows of beat, length, pitch and string."""
    count, _, _, cells = METERS[meter]
    step = 1 / 3 if cells is COMPOUND else 1 / 2
    chord = [[OPEN_PITCHES[i] + fret, i + 1] for i, fret in enumerate(shape)][::-1]
    if style == 0:
        beats = [beat + at for beat in range(count)
                 for at in [0, *(at for at in np.arange(step, 0.99, step) if rng.random() < 0.6)]]
        return [[beat + 0.012 * i, end - beat, *note]
                for beat, end in zip(beats, [*beats[1:], count])
                for i, note in enumerate(chord if beat == 0 else chord[1 + 1 * (beat % 1 > 0):])]
    if style == 1:
        order = [0, -3, -2, -1, -2, -3] if meter != "4/4" else [0, -3, -2, -1, 1, -3, -2, -1]
        return [[i * step, 2 * step, *chord[order[i % len(order)]]]
                for i in range(round(count / step))]
    beats = [0.0, *(beat + at for beat in range(count) for at in cells[rng.integers(len(cells))]
                    if beat + at > 0 and (beat > 0 or rng.random() < 0.5))]
    degree = SCALE.index(chord[-2][0]) + np.cumsum([0, *rng.integers(-2, 3, len(beats) - 1)])
    return [[beat, end - beat, SCALE[at], 3]
            for beat, end, at in zip(beats, [*beats[1:], count], np.clip(degree, 2, 14))]


def made_up(meter: str, index: int) -> Piece:
    """Sixteen bars, loosely timed, with a slight accent on the beat and more on the bar."""
    rng = np.random.default_rng([index, *meter.encode()])
    count, slowest, fastest, _ = METERS[meter]
    rows = np.array([[bar * count + beat, *rest] for bar in range(16)
                     for beat, *rest in bar_of(index % 3, meter, SHAPES[rng.integers(6)], rng)])
    length = 60 / rng.uniform(slowest, fastest)
    places = np.round(rows[:, 0] * 6 - 0.2).astype(int)
    onsets = rows[:, 0] * length + rng.normal(0, JITTER_SECONDS, places.max() + 1)[places]
    loudness = 70 + 5 * (places % 6 == 0) + 5 * (places % (6 * count) == 0)
    notes = np.column_stack([np.maximum(onsets, 0), onsets + 0.9 * rows[:, 1] * length, rows[:, 2:],
                             loudness + rng.normal(0, 7, len(rows))])
    piece = Piece(f"{count}-{meter[-1]}-{index}", notes, np.arange(16 * count) * length, meter)
    return drifting(piece, rng, 0.5)
