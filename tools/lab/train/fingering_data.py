# SPDX-License-Identifier: GPL-3.0-or-later
"""The labelled performances that fingering is learned from, and which of them are kept out."""
from pathlib import Path

import numpy as np

from lab import corpus

ONSET, OFFSET, PITCH, STRING = range(4)
OPEN_PITCHES = np.array([0, 64, 59, 55, 50, 45, 40])
FRETS = 22
OPEN_CHORDS = """x32010 x32000 x32310 x32030 xx0232 xx0232 xx0231 xx0212 xx0211 xx0222 xx0233 xx0230
    022100 022000 020100 020000 022030 xx3211 xx3210 133211 320003 320033 320001 x02220 x02210
    x02020 x02010 x02120 x02230 x02200 x21202 x24432 2x0232""".split()


def read(path: Path) -> np.ndarray:
    """A row a note: onset, offset, pitch and string."""
    return np.array([(note.onset, note.offset, note.pitch, note.string)
                     for note in corpus.read_notes(path)]).reshape(-1, 4)


def split(folder: Path, player: str | None) -> tuple[list[Path], list[Path]]:
    """The files to train on and those to measure on: a player's, or else every eleventh.

    A performance that is among the measured recordings is in neither.
    """
    recorded = {path.stem.rsplit("_", 1)[0] for path in folder.glob("takes/*.flac")}
    paths = [path for path in sorted(folder.glob("performances/[0-9]*.csv"))
             if path.stem not in recorded]
    held_out = [path for path in paths if path.name.startswith(player)] if player else paths[5::11]
    return [path for path in paths if path not in held_out], held_out


def campfire(rng: np.random.Generator) -> np.ndarray:
    """Open chords, strummed or picked, which most people play but the corpus's players avoid."""
    notes, seconds = [], 0.0
    for shape in rng.choice(OPEN_CHORDS, 6):
        places = [(OPEN_PITCHES[6 - index] + int(fret), 6 - index)
                  for index, fret in enumerate(shape) if fret != "x"]
        gap = rng.uniform(0.15, 0.3) if rng.random() < 0.25 else rng.uniform(0.003, 0.025)
        length = len(places) * gap + rng.uniform(0.1, 1.2)
        for _ in range(rng.integers(1, 4)):
            notes += [(seconds + index * gap, seconds + length, *place)
                      for index, place in enumerate(places)]
            seconds += length
    return np.array(notes)


def frets(notes: np.ndarray) -> np.ndarray:
    return notes[:, PITCH] - OPEN_PITCHES[notes[:, STRING].astype(int)]


def vary(notes: np.ndarray, live: bool, rng: np.random.Generator) -> np.ndarray:
    """The performance elsewhere on the neck, at another tempo, as a detector might hear it."""
    notes = notes.copy()
    shift = rng.choice([-3, -2, -1, 0, 0, 0, 1, 2, 3])
    # Open strings cannot move with the hand, so a piece that leans on them stays where it is.
    if np.mean((frets(notes) == 0) | (frets(notes) + shift < 0)) < 0.04:
        notes[:, PITCH] += shift * (frets(notes) > 0)
    notes[:, [ONSET, OFFSET]] *= np.exp(rng.uniform(-0.2, 0.2))
    error, count = rng.uniform(), len(notes)
    lengths = notes[:, OFFSET] - notes[:, ONSET]
    lengths *= np.exp(rng.normal(0, 0.6, count) * (rng.random(count) < 0.25 * error))
    lengths += rng.normal(0, 0.03 * error, count) + live * rng.uniform(0.03, 0.09, count)
    notes[:, ONSET] += rng.normal(0, 0.008 * error, count)
    notes[:, OFFSET] = notes[:, ONSET] + np.maximum(lengths, 0.03)
    notes = notes[(rng.random(count) > 0.1 * error) & (frets(notes) >= 0) & (frets(notes) <= FRETS)]
    return notes[np.argsort(notes[:, ONSET], kind="stable")]
