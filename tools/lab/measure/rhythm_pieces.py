# SPDX-License-Identifier: GPL-3.0-or-later
"""Notes with known bar lines: labelled performances, made-up pieces, and changes to both."""
import csv
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional

import numpy as np
from numpy.random import Generator

from lab.basics import Array

ONSET, OFFSET, PITCH, VELOCITY = range(4)
NEAR_SECONDS = 0.07
SAME_TEMPO = 0.04

SHAPES = [[48, 52, 55, 60, 64], [43, 47, 50, 55, 59, 67], [45, 52, 57, 60, 64],
          [41, 48, 53, 57, 60, 65], [40, 47, 52, 55, 59, 64], [50, 57, 62, 65]]
SCALE = [52, 53, 55, 57, 59, 60, 62, 64, 65, 67, 69, 71, 72, 74, 76]
# For each metre: the eighths in each beat of a bar, and the range of eighths a minute.
METERS = {"4/4": ([2] * 4, 140, 340), "3/4": ([2] * 3, 160, 330), "5/4": ([2] * 5, 180, 340),
          "7/8": ([2, 2, 3], 190, 340), "6/8": ([3] * 2, 150, 300), "12/8": ([3] * 4, 150, 270)}


@dataclass
class Piece:
    name: str
    notes: Array  # rows of onset, offset, pitch and velocity, in order
    bars: Array  # the times of the bar lines, to one beyond the last note
    meter: str = "4/4"

    @property
    def player(self) -> str:
        return self.name[:2]

    @property
    def tempo(self) -> float:
        """Counts dotted quarters in 6/8 and 12/8, and eighths in 7/8."""
        beats = {"6/8": 2, "12/8": 4}.get(self.meter, int(self.meter.split("/")[0]))
        return float(60 * beats / np.diff(self.bars).mean())

    def write(self, path: Path) -> Path:
        np.savetxt(path, self.notes, fmt="%.4f,%.4f,%d,%d", comments="",
                   header="onset,offset,pitch,velocity")
        return path

    def has_bars(self, lines: Array) -> Array:
        """Whether 70% of the true bar lines are among `lines`, or 70% of those are true, so that
        half and double time pass. `lines` may have a row for each of several readings."""
        first, last = self.notes[0, ONSET] - 0.1, self.notes[-1, ONSET]
        true = self.bars[(self.bars >= first) & (self.bars <= last)]
        inside = (lines >= first) & (lines <= last)
        near = (np.abs(lines[..., None] - true) <= NEAR_SECONDS) & inside[..., None]
        return np.maximum(near.any(-2).sum(-1) / max(len(true), 1),
                          near.any(-1).sum(-1) / np.maximum(inside.sum(-1), 1)) >= 0.7


def write_all(pieces: list[Piece], folder: Path) -> list[Path]:
    return [piece.write(folder / f"{number}.csv") for number, piece in enumerate(pieces)]


def in_order(notes: Array) -> Array:
    return notes[np.argsort(notes[:, ONSET], kind="stable")]


def read_notes(path: Path) -> Array:
    return in_order(np.array([
        [float(row["onset"]), float(row["offset"]), int(row["pitch"]), int(row.get("velocity", 80))]
        for row in csv.DictReader(path.read_text().splitlines())]))


def labelled(path: Path) -> Piece:
    """A GuitarSet performance, whose name gives its tempo and whose first bar starts at 0 s."""
    notes = read_notes(path)
    bar_seconds = 240 / int(path.stem.split("-")[1])
    return Piece(path.stem, notes, np.arange(0, notes[:, OFFSET].max() + bar_seconds, bar_seconds))


def performances(corpus: Path) -> list[Piece]:
    return [labelled(path) for path in sorted(corpus.glob("performances/*-*-*.csv"))]


def retimed(piece: Piece, before: Array, after: Array) -> Piece:
    notes = piece.notes.copy()
    notes[:, :PITCH] = np.interp(notes[:, :PITCH], before, after)
    return replace(piece, notes=notes, bars=np.interp(piece.bars, before, after))


def paced(piece: Piece, rng: Generator, trend: float, sway: float, period: float) -> Piece:
    """Starts later, changes its pace by up to `trend`, and sways by `sway` every `period` s."""
    clock = np.arange(0, piece.bars[-1] + 3, 0.05)
    pace = 1 + rng.uniform(-trend, trend) * (clock / clock[-1] - 0.5)
    pace += sway * np.sin(2 * np.pi * (clock / period + rng.uniform()))
    return retimed(piece, clock, rng.uniform(0.3, 3) + np.cumsum(pace) * 0.05)


def drifting(piece: Piece, rng: Generator) -> Piece:
    return paced(piece, rng, 0.1, 0.03, rng.uniform(12, 30))


def swaying(piece: Piece, rng: Generator) -> Piece:
    return paced(piece, rng, 0.1, rng.uniform(0.1, 0.22), rng.uniform(6, 14))


def between(piece: Piece, start: float, end: float) -> Piece:
    onsets = piece.notes[:, ONSET]
    return replace(piece, notes=piece.notes[(onsets >= start) & (onsets < end)])


def strike_times(piece: Piece) -> Array:
    """Times just before each note that does not belong to a strum that has begun."""
    onsets = piece.notes[:, ONSET]
    return onsets[np.diff(onsets, prepend=-1) > 0.06] - 0.001


def from_random_note(piece: Piece, rng: Generator) -> Piece:
    """Without its first notes: up to a fifth of them."""
    times = strike_times(piece)
    return between(piece, times[rng.integers(1, max(len(times) // 5, 2))], np.inf)


def some_seconds(piece: Piece, rng: Generator, least: float) -> Piece:
    """From a random note to a random later one."""
    times = strike_times(piece)
    start = rng.choice(times[times <= max(times[-1] - least, times[0])])
    return between(piece, start, rng.uniform(start + least, max(times[-1], start + least) + 1))


def joined(pieces: list[Piece], pauses: list[float]) -> tuple[Piece, list[Piece]]:
    """One after another, each starting so long after the last note before it has ended. Returns
    the whole, and the pieces at their new times."""
    parts, end = [], 0.0
    for piece, pause in zip(pieces, pauses):
        delay = end + pause - piece.notes[0, ONSET]
        parts.append(replace(piece, notes=piece.notes + [delay, delay, 0, 0],
                             bars=piece.bars + delay))
        end = parts[-1].notes[:, OFFSET].max()
    return replace(parts[0], notes=np.concatenate([part.notes for part in parts])), parts


def recounted(piece: Piece, meter: str) -> Piece:
    """A steady 4/4 piece with a beat or an eighth cut from each bar, or a beat repeated."""
    kept = {"3/4": [0, 1, 2, 3, 6, 7], "5/4": [0, 1, 2, 3, 2, 3, 4, 5, 6, 7],
            "7/8": [0, 1, 2, 3, 4, 5, 6]}[meter]
    eighth = piece.bars[1] / 8
    bar, place = np.divmod(np.floor(piece.notes[:, ONSET] / eighth + 0.25), 8)
    notes = [piece.notes[place == old] + np.outer(
        (bar[place == old] * (len(kept) - 8) + new - old) * eighth, [1, 1, 0, 0])
        for new, old in enumerate(kept)]
    return Piece(piece.name, in_order(np.concatenate(notes)), piece.bars * len(kept) / 8, meter)


def bar_of(style: int, beats: list[int], chord: list[int], rng: Generator,
           habit: Generator) -> list[tuple[float, float, int]]:
    """Rows of eighth, length and pitch. What `habit` chooses is the same in every bar."""
    count = sum(beats)
    starts = np.cumsum([0, *beats[:-1]])
    if style == 0:  # strummed
        chance = habit if habit.random() < 0.6 else rng
        places = [at for at in range(count) if at in starts or chance.random() < 0.55]
        return [(at + 0.025 * i, end - at, pitch) for at, end in zip(places, [*places[1:], count])
                for i, pitch in enumerate(chord if at == 0 else chord[1 + (at not in starts):])]
    if style == 1:  # picked, from the bass
        order = [0, *habit.integers(1, 4, count - 1)]
        if count % 6 == 0 and order[-1] > 1:  # the usual figures: an arch, or a waltz's pairs
            order = [0, 3, 2, 1, 2, 3] * 2 if beats[0] == 3 else [0, 3, 1, 3, 1, 3]
        elif count == 6 and beats[0] == 2:
            order[4:] = order[2:4]
        return [(at, 2 if order[1] > 1 else 1, chord[-order[at]]) for at in range(count)]
    if style == 2:  # a bass note and chords
        return [(at, length, pitch) for at, length in zip(starts, beats)
                for pitch in (chord[:1] if at == 0 else chord[-3:])] + \
            [(at + 2, 1, pitch) for at, length in zip(starts, beats) if length == 3
             for pitch in chord[-3:]] + \
            [(at + 1, 1, pitch) for at, length in zip(starts, beats) if length == 3
             for pitch in chord[-3:]]
    chance = habit if style == 3 else rng  # a riff that opens with a power chord, or a melody
    places = [0, *(at for at in range(1, count)
                   if chance.random() < (0.35 if at == 1 else 0.9 if at in starts else 0.7))]
    steps = SCALE.index(chord[-2]) + np.cumsum([0, *chance.integers(-2, 3, len(places) - 1)])
    rows = [(float(at), float(end - at), SCALE[step])
            for at, end, step in zip(places, [*places[1:], count], np.clip(steps, 2, 14))]
    return rows if style == 4 else [(0, rows[0][1], chord[0] + by) for by in (0, 7, 12)] + rows[1:]


def made_up(meter: str, rng: Generator, odd_eighths: Optional[int] = None) -> Piece:
    """Strumming, picking, a riff or a melody in a random key, timed loosely or by a machine. With
    `odd_eighths`, a bar near the middle is cut to that length."""
    beats, slowest, fastest = METERS[meter]
    style, seed = int(rng.integers(5)), rng.integers(1 << 30)
    lengths = [sum(beats)] * int(rng.choice([4, 8, 8, 12, 16]) if odd_eighths is None else 12)
    lengths[len(lengths) // 2] = odd_eighths or lengths[0]
    lines = np.cumsum([0, *lengths])
    chords = np.repeat(rng.integers(len(SHAPES), size=16), rng.choice([1, 1, 1, 2, 4]))
    rows = np.array([[line + at, min(length, end - at), pitch, at == 0]
                     for line, end, chord in zip(lines, lengths, chords)
                     for at, length, pitch in bar_of(style, beats, SHAPES[chord], rng,
                                                     np.random.default_rng(seed)) if at < end])
    eighth = 60 / rng.uniform(slowest, fastest)
    places = rows[:, 0].astype(int)
    swing = 0.3 * (meter == "4/4" and rng.random() < 0.2) * (places % 2)
    jitter = rng.normal(0, rng.choice([0, 0.008, 0.015]), lines[-1])[places]
    onsets = 0.5 + (rows[:, 0] + swing) * eighth + jitter
    loudness = rng.choice([0, 1]) * (8 * rows[:, 3] + 4 * (places % beats[0] == 0)
                                     + rng.normal(0, 7, len(rows)))
    notes = np.column_stack([onsets, onsets + 0.9 * rows[:, 1] * eighth,
                             rows[:, 2] + rng.integers(8), 75 + loudness])
    return Piece("made-up", in_order(notes), 0.5 + lines * eighth, meter)


def free(piece: Piece, rng: Generator) -> Piece:
    """The same notes at random distances from each other."""
    times = np.append(strike_times(piece), piece.notes[:, OFFSET].max())
    gaps = 0.1 + rng.uniform(0.12, 0.5) * rng.lognormal(0, 0.6, len(times) - 1)
    strum = np.minimum(0.05, np.diff(times) / 2)
    before = np.column_stack([times[:-1], times[:-1] + strum]).ravel()
    starts = np.cumsum([0.5, *gaps])
    after = np.column_stack([starts[:-1], starts[:-1] + strum]).ravel()
    return retimed(piece, np.append(before, times[-1]), np.append(after, starts[-1]))
