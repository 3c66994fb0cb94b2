# SPDX-License-Identifier: GPL-3.0-or-later
"""Playing that goes in and out of palm muting, and playing with dead strokes."""
from dataclasses import replace

from numpy.random import Generator

from lab.corpus import Note
from lab.render import phrases

STROKE_SECONDS = 0.04  # notes closer than this are one stroke
HIGHEST_MUTED = 72  # the palm is seldom used above it


def passages(seconds: float, rng: Generator) -> list[Note]:
    """A riff, a run or a lick, in passages of a few strokes that are all muted or all open."""
    phrase = (phrases.riff, phrases.riff, phrases.run, phrases.lick)[rng.integers(4)](seconds, rng)
    notes = phrases.one_note_a_string(phrase)
    excess = max(0, max(note.pitch for note in notes) - HIGHEST_MUTED)
    muted, left, last = rng.random() < 0.5, 0, -1.0
    for note in notes:
        if note.onset - last > STROKE_SECONDS:
            if left == 0:
                muted, left = not muted, int(rng.integers(4, 17))
            left -= 1
        last = note.onset
        note.pitch -= excess
        note.pitch += 12 * max(0, (51 - note.pitch) // 12)  # back onto the guitar
        if muted and note.attack != "dead":
            note.attack, note.cents = "mute", note.cents[:1] * 0
        elif note.attack == "mute":
            note.attack = "pick"
    return notes


def strokes(onsets: list[float]) -> list[float]:
    """The first onset of each stroke."""
    onsets = sorted(onsets)
    return [onset for before, onset in zip([-1.0, *onsets], onsets)
            if onset - before > STROKE_SECONDS]


def scratching(seconds: float, rng: Generator) -> list[Note]:
    """Even strumming of short chords, with one to three dead strokes between them."""
    step, time, notes = rng.uniform(0.13, 0.3), 0.2, []
    while time < seconds:
        chord = [note for note in phrases.chords(0.01, rng, rng.choice(["strum", "riff"]))
                 if note.onset < 0.09]
        length = step * rng.integers(1, 3)
        for dead in range(1 + rng.integers(1, 4) * (time + 5 * step < seconds)):
            notes += [replace(note, onset=time + 0.004 * order, offset=time + 0.9 * length,
                              attack="dead" if dead else "pick", decibels=0)
                      for order, note in enumerate(chord)]
            time, length = time + length, step
    return notes


def stabs(seconds: float, rng: Generator) -> list[Note]:
    """The same chords, with rests in place of the dead strokes."""
    return [note for note in scratching(seconds, rng) if note.attack != "dead"]
