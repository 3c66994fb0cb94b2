# SPDX-License-Identifier: GPL-3.0-or-later
"""What a clip plays: real performances varied, and the kinds of playing that they lack."""
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from lab.corpus import CENTS_SECONDS, Note
from lab.render.effects import log_uniform
from lab.basics import Array

OPEN_STRINGS = [40, 45, 50, 55, 59, 64]
SCALES = [[0, 3, 5, 7, 10], [0, 2, 4, 5, 7, 9, 11], [0, 3, 5, 6, 7, 10], list(range(12))]
SHAPES = ("022100 022000 020100 020000 x02220 x02210 x02020 x02010 x02120 xx0232 xx0231 xx0212 "
          "x32010 320003 320033 x32310 x21202 xx3210 x02200 xx0233 x32033 0x000x 1x221x x1212x "
          "x2323x x2132x xx0101 xxx010 xxx000 x32110 000000").split()
POWER_SHAPES = ("022xxx 022xxx 02xxxx 02xxxx x022xx x022xx x02xxx xx023x 0xxxxx 0xxxxx x0xxxx "
                "0x2xxx x0x2xx 00xxxx").split()


def _times(note: Note) -> Array:
    return np.arange(int((note.offset - note.onset) / CENTS_SECONDS) + 2) * CENTS_SECONDS


def _ramp(times: Array, start: float, seconds: float) -> Array:
    return 0.5 - 0.5 * np.cos(np.pi * np.clip((times - start) / seconds, 0, 1))


def _add_vibrato(note: Note, rng: Generator) -> None:
    times = _times(note)
    wave = rng.choice([0, 1]) - np.cos(2 * np.pi * rng.uniform(4, 7.5) * times)
    depth = rng.uniform(12, 50) * _ramp(times, rng.uniform(0.03, 0.25), 0.1)
    note.cents = np.interp(times, np.arange(len(note.cents)) * CENTS_SECONDS, note.cents)
    note.cents += wave * depth


def _add_bend(note: Note, rng: Generator) -> None:
    times, length = _times(note), note.offset - note.onset
    start = rng.uniform(0, rng.choice([0.001, 0.03, 0.05 + 0.25 * length]))
    rise, even = log_uniform(rng, 0.08, 0.45), rng.random() < 0.4
    shape = np.zeros(len(times))
    for direction in [1, -1, 1, -1][:rng.choice([1, 1, 2, 2, 4])]:
        shape += direction * (np.clip((times - start) / rise, 0, 1) if even
                              else _ramp(times, start, rise))
        start += rise + rng.uniform(0, 0.25)
    if rng.random() < 0.12:  # bent before it was picked
        shape = -_ramp(times, rng.uniform(0.1, 0.3), rise)
    note.cents = shape * (rng.choice([50, 100, 100, 200, 200, 200, 300]) + rng.normal(0, 12))


def _slide(source: Note, arrival: Note, rng: Generator) -> None:
    """The first note steps over the frets between, and the second begins with no attack."""
    frets, times = arrival.pitch - source.pitch, _times(source)
    length = source.offset - source.onset
    seconds = min(0.45 * length, rng.uniform(0.012, 0.04) * abs(frets))
    steps = np.clip(np.ceil((times - length + seconds) / seconds * (abs(frets) - 1)), 0, abs(frets))
    if rng.random() < 0.5:  # light pressure blurs the frets
        steps = 0.9 * abs(frets) * np.clip((times - length + seconds) / seconds, 0, 1)
    source.cents = source.cents[0] + 100 * np.sign(frets) * steps
    arrival.attack = "slide"


def performance(notes: list[Note], seconds: float, rng: Generator) -> list[Note]:
    """A stretch of a real performance, at another tempo, with slurs where a hand could slur."""
    stretch = float(np.exp(rng.normal(0, 0.16)))
    start = rng.uniform(0, max(0.1, notes[-1].onset - seconds / stretch))
    centre = np.median([np.median(note.cents) for note in notes])
    slur_share, last, phrase = rng.uniform(0, 0.7), dict[int, Note](), []
    onsets = np.array([note.onset for note in notes])
    for original in notes:
        if not 0 <= (original.onset - start) * stretch < seconds:
            continue
        note = replace(original, onset=(original.onset - start) * stretch,
                       offset=(original.offset - start) * stretch, cents=original.cents - centre)
        before, alone = last.get(note.string), sum(abs(onsets - original.onset) < 0.04) == 1
        if (before and alone and note.onset - before.offset < 0.012
                and 0 < abs(note.pitch - before.pitch) <= 4 and rng.random() < slur_share):
            note.attack = "slur"
            if rng.random() < 0.4:
                _slide(before, note, rng)
        last[note.string] = note
        phrase.append(note)
    return phrase


def _scale(rng: Generator) -> list[int]:
    root, steps = rng.integers(12), SCALES[rng.integers(len(SCALES))]
    return [pitch for pitch in range(40, 89) if (pitch - root) % 12 in steps]


def run(seconds: float, rng: Generator, step: float = 0) -> list[Note]:
    """Even, fast picking with repeated notes, up to tremolo."""
    scale, step = _scale(rng), step or log_uniform(rng, 0.06, 0.17)
    place, repeats = int(rng.integers(len(scale))), rng.choice([0.1, 0.3, 0.5, 0.9])
    held, attack = rng.uniform(0.75, 1.1), "mute" if rng.random() < 0.15 else "pick"
    notes, time = [], 0.0
    while time < seconds:
        if rng.random() > repeats:
            move = rng.choice([-3, -2, -1, -1, 1, 1, 2, 3])
            place = int(np.clip(place + move, 0, len(scale) - 1))
        onset = max(0, time + rng.normal(0, 0.004))
        pitch = scale[place]
        notes.append(Note(onset, onset + step * held, pitch, pitch // 5, attack=attack))
        time += step * (1 if rng.random() < 0.96 else rng.integers(2, 6))
    return notes


def lick(seconds: float, rng: Generator) -> list[Note]:
    """A lead line with bends, vibrato, slides and slurs."""
    scale, beat = _scale(rng), rng.uniform(0.09, 0.24)
    place, slur_share = int(rng.integers(len(scale))), rng.choice([0.15, 0.3, 0.7])
    notes: list[Note] = []
    time, string = 0.0, 0
    while time < seconds:
        place = int(np.clip(place + rng.choice([-4, -2, -1, -1, 0, 1, 1, 2, 4]), 0, len(scale) - 1))
        length = beat * rng.choice([1, 1, 1, 1, 2, 2, 3, 4, 8])
        note = Note(time, time + length, scale[place], string)
        if notes and notes[-1].cents[-1] > 70 and rng.random() < 0.5:  # at or under the bend's top
            note.pitch = notes[-1].pitch + int(rng.choice([0, round(notes[-1].cents[-1] / 100)]))
        leap = abs(note.pitch - notes[-1].pitch) if notes and notes[-1].offset >= time else 0
        if 0 < leap <= 9 and rng.random() < slur_share:
            note.attack = "slur"
        elif 0 < leap <= 7 and np.ptp(notes[-1].cents) == 0 and rng.random() < 0.2:
            _slide(notes[-1], note, rng)
        elif leap > 2:
            note.string = string = string + 1
        if length > 0.2 and rng.random() < 0.5:
            _add_bend(note, rng)
        if length > 0.35 and rng.random() < 0.45:
            _add_vibrato(note, rng)
        notes.append(note)
        time += length + (rng.uniform(0.03, 0.7) if rng.random() < 0.15 else 0)
    return notes


def _chord(shapes: list[str], rng: Generator) -> list[tuple[int, int]]:
    shape, barre = shapes[rng.integers(len(shapes))], rng.choice([0, rng.integers(10)])
    return [(6 - index, OPEN_STRINGS[index] + int(barre) + int(fret))
            for index, fret in enumerate(shape) if fret != "x"]


def chords(seconds: float, rng: Generator, style: str = "") -> list[Note]:
    """Strums that strike some strings again, muted riffs, or arpeggios left to ring."""
    style = style or rng.choice(["strum", "slow", "riff", "arpeggio"], p=[0.33, 0.27, 0.1, 0.3])
    sparse = style == "slow" or (style == "riff" and rng.random() < 0.3)
    step = rng.uniform(0.5, 2.5) if sparse else rng.uniform(0.11, 0.32)
    spread = log_uniform(rng, 0.004, 0.09) if style == "slow" else rng.uniform(0.004, 0.016)
    notes, time = [], 0.0
    while time < seconds:
        chord = _chord(POWER_SHAPES if style == "riff" else SHAPES, rng)
        strokes = rng.choice([1, 2] if sparse else [2, 4, 8])
        end = time + strokes * step - rng.uniform(0, 0.07)
        attack = "mute" if style == "riff" and rng.random() < 0.6 else "pick"
        for stroke in range(strokes):
            struck = chord[::-1][:rng.integers(2, 7)] if stroke % 2 else chord[:rng.integers(3, 9)]
            if style == "arpeggio":
                fingers = rng.choice([1, 1, 2])
                struck = [chord[i] for i in set(rng.integers(len(chord), size=fingers))]
            # A slow strum may barely reach its last strings.
            fading_db = rng.choice([0, rng.uniform(4, 16)]) if style == "slow" else 0
            dead = style in ("strum", "riff") and rng.random() < 0.1
            if stroke == 0 or rng.random() < 0.8:
                for order, (string, pitch) in enumerate(struck):
                    onset = time + order * spread * rng.uniform(0.85, 1.15)
                    fading = fading_db * (order / max(len(struck) - 1, 1)) ** 3
                    notes.append(Note(onset, max(end, onset + 0.07), pitch, string,
                                      attack="dead" if dead else attack,
                                      decibels=-2 * (stroke % 2) - fading))
            time += step
    return notes


def riff(seconds: float, rng: Generator) -> list[Note]:
    """Power chords and low single notes, open or under the palm."""
    return chords(seconds, rng, "riff")


def single_notes(seconds: float, rng: Generator) -> list[Note]:
    """Notes and intervals anywhere in the range, long and with silence between."""
    notes, time = [], 0.0
    while time < seconds:
        pitch, length = int(rng.integers(28, 89)), float(np.exp(rng.uniform(-2.3, 1.1)))
        notes.append(Note(time, time + length, pitch))
        if rng.random() < 0.3:
            interval = int(rng.choice([1, 2, 3, 4, 5, 7, 9, 12, 12, 19, 24]))
            notes.append(Note(time + rng.uniform(0, 0.02), time + length, pitch + interval, 2))
        if length > 0.3 and pitch > 45 and rng.random() < 0.35:  # under a held note, too
            _add_bend(notes[-1], rng)
        time += length + rng.exponential(0.3)
    return notes


def one_note_a_string(notes: list[Note]) -> list[Note]:
    """Ends each note where its string is played again."""
    notes, last = sorted(notes, key=lambda note: note.onset), dict[int, Note]()
    for note in notes:
        if note.string in last:
            last[note.string].offset = min(last[note.string].offset, note.onset)
        last[note.string] = note
    return [note for note in notes if note.offset - note.onset > 0.03]
