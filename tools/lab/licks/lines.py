# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes up lead lines with every technique, and says how each note's pitch moves."""
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from lab.basics import Array
from lab.render import effects

STEP = 0.002  # seconds between the points of a curve
LOWEST, HIGHEST = 40, 84
LONGEST_CHAIN = 1.6  # seconds from one stroke of the pick, which the samples can hold


@dataclass
class Note:
    onset: float
    offset: float
    pitch: int
    techniques: set[str] = field(default_factory=set)
    cents: Array = field(default_factory=lambda: np.zeros(1))
    strokes: list[float] = field(default_factory=list)  # of a tremolo
    frets_crossed: list[float] = field(default_factory=list)  # when, in the slide out of it
    bend_cents: int = 0

    @property
    def times(self) -> Array:
        """Of the curve, from the onset."""
        return np.arange(len(self.cents)) * STEP

    @property
    def legato(self) -> bool:
        return bool(self.techniques & {"slide", "hammer", "pull"})

    def pitch_at(self, seconds: float) -> float:
        return self.pitch + float(np.interp(seconds - self.onset, self.times, self.cents)) / 100


def _ramp(times: Array, start: float, seconds: float) -> Array:
    return 0.5 - 0.5 * np.cos(np.pi * np.clip((times - start) / seconds, 0, 1))


def _add_vibrato(note: Note, start: float, rng: Generator) -> None:
    age = np.maximum(note.times - start, 0)
    phase = 2 * np.pi * rng.uniform(4, 7.5) * (age + 0.01 * np.sin(age * rng.uniform(3, 9)))
    wave = (1 - np.cos(phase)) / 2 if rng.random() < 0.6 else np.sin(phase) / 2
    depth = rng.uniform(30, 100) * (1 + 0.15 * np.sin(age * rng.uniform(2, 8)))
    note.cents += wave * depth * _ramp(age, 0, 0.08) * (-1 if note.bend_cents else 1)
    note.techniques.add("vibrato")


def _add_bend(note: Note, rng: Generator) -> float:
    """Returns when the hand comes to rest."""
    length = note.offset - note.onset
    note.bend_cents = int(rng.choice([50, 100, 100, 200, 200, 200, 300]))
    quickest = 0.08 + note.bend_cents / 6000
    rise = rng.uniform(quickest, np.clip(0.35 * length, quickest, 0.3))
    start = rng.uniform(0.02, min(0.25, 0.2 * length))
    style = rng.choice(["bend", "bend release", "release"], p=[0.48, 0.44, 0.08])
    if note.legato and style == "release":  # a string is bent beforehand only to be picked
        style = "bend"
    if style == "release":
        note.bend_cents, shape = int(rng.choice([100, 200])), np.ones(len(note.cents))
    else:
        shape = _ramp(note.times, start, rise)
    if style == "bend release" and start + 2 * rise + 0.12 > length:
        style = "bend"
    if "release" in style:
        start = rng.uniform(min(start + rise + 0.02, length - rise - 0.1), length - rise - 0.1)
        shape -= _ramp(note.times, start, rise)
    note.cents += shape * note.bend_cents * rng.uniform(0.94, 1.06)
    note.techniques |= set(style.split())
    return float(start + rise)


def _add_slide(source: Note, frets: int, rng: Generator) -> None:
    """The last fret is crossed as the source ends. Some slides step, and some glide."""
    length, count = source.offset - source.onset, abs(frets)
    pace = min(effects.log_uniform(rng, 0.022, 0.085) / count**0.55, 0.55 * length / count)
    gaps = pace * rng.uniform(0.75, 1.25, count - 1)
    crossings = length - np.append(np.cumsum(gaps)[::-1], 0)
    blur = min(pace, 0.05) if rng.random() < 0.35 else rng.uniform(0.003, 0.012)
    for crossing in crossings:
        source.cents += 100 * np.sign(frets) * np.clip((source.times - crossing) / blur + 0.5, 0, 1)
    source.frets_crossed = list(source.onset + crossings[:-1])


def _ornament(note: Note, rng: Generator) -> None:
    length, draw = note.offset - note.onset, rng.random()
    if length > 0.55 and draw < 0.16 and not note.legato:
        gaps = rng.normal(1, 0.06, 40) / rng.uniform(11, 17)
        strokes = note.onset + np.cumsum(gaps) - gaps[0]
        note.strokes = list(strokes[strokes < note.offset - 0.04])
        if len(note.strokes) >= 8:
            note.techniques.add("tremolo")
        else:
            note.strokes = []
    elif length > 0.3 and draw < 0.55:
        rest = _add_bend(note, rng)
        if length - rest > 0.55 and "release" not in note.techniques and note.bend_cents > 100:
            _add_vibrato(note, rest + 0.05, rng)
    elif length > 0.55 and draw < 0.85:
        _add_vibrato(note, rng.uniform(0.02, 0.25 * length - 0.1), rng)


def _next_note(before: Note, onset: float, chain: float, rng: Generator) -> Note:
    """Picked, slurred or slid to; a slide of one fret sounds like a slur, so none is made."""
    joined = onset == before.offset and chain < LONGEST_CHAIN and not before.strokes
    steady = not before.cents.any()
    draw, side = rng.random(), rng.choice([-1, 1])
    if joined and steady and draw < 0.17:
        technique, frets = "slide", rng.choice([2, 2, 2, 2, 2, 3, 3, 4, 5, 7])
    elif joined and abs(before.cents[-1]) < 20 and draw < 0.45:
        technique, frets = "slur", rng.choice([1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 5, 7])
    else:
        technique = ""
        frets = rng.choice([0, 0, 1, 1, 2, 2, 2, 2, 3, 3, 4, 5, 7, 9])
        frets += 2 * bool(before.strokes and not frets)
    step = int(frets * (side if LOWEST <= before.pitch + frets * side <= HIGHEST else -side))
    if technique == "slide":
        _add_slide(before, step, rng)
    elif technique:
        technique = "hammer" if step > 0 else "pull"
    return Note(onset, onset, before.pitch + step, {technique} - {""})


def make_lick(seconds: float, lengths: list[int], rng: Generator) -> list[Note]:
    """`lengths` are drawn from, in beats of 0.1 to 0.2 s."""
    beat, notes = rng.uniform(0.1, 0.2), list[Note]()
    note, stroke = Note(0.2, 0.2, int(rng.integers(LOWEST + 2, HIGHEST - 2))), 0.2
    while note.onset < seconds:
        note.offset = note.onset + min(beat * rng.choice(lengths) * rng.uniform(0.92, 1.08), 1.4)
        note.cents = np.zeros(int((note.offset - note.onset + 0.1) / STEP))
        stroke = stroke if note.legato else note.onset
        _ornament(note, rng)
        notes.append(note)
        rest = rng.uniform(0.05, 0.4) if rng.random() < 0.1 else 0
        note = _next_note(note, note.offset + rest, note.offset - stroke, rng)
        if note.legato and note.onset >= seconds:
            seconds = note.onset + STEP
    return notes
