"""The labelled performances that fingering is learned from, and which of them are kept out."""
from pathlib import Path

import numpy as np

ONSET, OFFSET, PITCH, STRING = range(4)
OPEN_PITCHES = np.array([0, 64, 59, 55, 50, 45, 40])
FRETS = 22


def read(path: Path) -> np.ndarray:
    """A row a note: onset, offset, pitch and string."""
    return np.genfromtxt(path, delimiter=",", skip_header=1, usecols=range(4)).reshape(-1, 4)


def split(corpus: Path, player: str | None) -> tuple[list[Path], list[Path]]:
    """The files to train on and those to measure on: a player's, or else every eleventh.

    A performance that is among the measured recordings is in neither.
    """
    recorded = {path.stem.rsplit("_", 1)[0] for path in corpus.glob("takes/*.flac")}
    paths = [path for path in sorted(corpus.glob("performances/[0-9]*.csv"))
             if path.stem not in recorded]
    held_out = [path for path in paths if path.name.startswith(player)] if player else paths[5::11]
    return [path for path in paths if path not in held_out], held_out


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
