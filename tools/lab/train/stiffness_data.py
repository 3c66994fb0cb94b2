# SPDX-License-Identifier: GPL-3.0-or-later
"""Real notes of known inharmonicity, made dull, noisy or distorted."""
import csv
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import fft, ndimage, signal

from lab import corpus
from lab.basics import RATE, Array
from lab.programs import probe, program, run
from lab.render import effects
from lab.render.amplifier import CAPTURE_RATE, amplify
from lab.render.voices import ATTACK_SECONDS

# As in tools/probes/fingering/stiffness.c and src/transcribe/timbre/.
SAMPLES, ONSET_SAMPLES = 4608, 320
CURVE, CUES, STEPS = 3, 117, 52

SOURCE_SAMPLES = 6400
EXACT_ERROR, EXACT_MISFIT = 0.04, 2.0
COMPANY_SECONDS = 0.06
LOG_B_PER_SEMITONE = np.log(2) / 6
BATCH = 16  # notes that share a speed and an effect
TIME = (np.arange(SAMPLES, dtype=np.float32) - ONSET_SAMPLES).clip(0) / RATE


class Notes(NamedTuple):
    pitches: Array
    seconds: Array
    sounds: Array


class Source(NamedTuple):
    string: str  # the same for notes that are known to share one
    pitch: int
    seconds: float
    sound: Array


def describe(notes: Notes) -> Array:
    """A row a note: B, its standard error, the misfit, the cues and the fit's log likelihoods."""
    records = np.column_stack([notes.pitches.astype(np.float32), notes.seconds.astype(np.float32),
                               notes.sounds[:, :SAMPLES].astype(np.float32)])
    rows = subprocess.run([probe("fingering/stiffness-cues")], input=records.tobytes(), check=True,
                          stdout=subprocess.PIPE).stdout
    return np.frombuffer(rows, np.float32).reshape(-1, CURVE + CUES + STEPS)


def _cut(audio: Array, onset: float) -> Array:
    first = round(onset * RATE) - ONSET_SAMPLES
    sound = np.pad(audio[max(first, 0):first + SOURCE_SAMPLES], (max(-first, 0), 0))
    return np.pad(sound, (0, SOURCE_SAMPLES - len(sound))) / (sound.std() + 1e-9)


def _lone_notes(audio_path: Path, labels: Path, strings_known: bool) -> list[Source]:
    audio, notes = corpus.read_audio(audio_path, RATE), corpus.read_notes(labels)
    onsets, offsets = np.array([(note.onset, note.offset) for note in notes]).reshape(-1, 2).T
    return [Source(f"takes {note.string}" if strings_known else f"{audio_path} {note.onset}",
                   note.pitch, note.offset - note.onset, _cut(audio, note.onset))
            for note in notes if np.sum((onsets < note.onset + COMPANY_SECONDS)
                                        & (offsets > note.onset + COMPANY_SECONDS)) == 1]


def _find_sources(folder: Path, work: Path) -> list[Source]:
    with (folder / "samples/index.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["guitar"] != corpus.HELD_OUT_GUITAR
                and row["kind"] in ("note", "staccato")]
    sources = [Source(f"{row['guitar']} {row['string'] or row['pitch']}", int(row["pitch"]), 1,
                      _cut(corpus.read_audio(folder / "samples" / row["path"], RATE),
                           ATTACK_SECONDS)) for row in rows]
    for path in corpus.take_paths(folder, held_out=False):
        sources += _lone_notes(path, path.with_suffix(".csv"), strings_known=True)
    for kind, tuning in ("direct", "standard"), ("bass", "bass"):
        paths = corpus.world_paths(folder, kind, held_out=False)
        run(program(), "transcribe", *paths, "--out-dir", work, "--format", "csv", "--threads", 1,
            "--tuning", tuning, "--reference", 440)
        for path in paths:
            sources += _lone_notes(path, work / f"{path.stem}.csv", strings_known=False)
    return sources


def gather(folder: Path, work: Path) -> tuple[Notes, Array]:
    """The training data's lone notes whose B is known, and that B. It is known from the fit where
    that is exact, and otherwise from the exact notes of the same string."""
    strings, *columns = map(np.array, zip(*_find_sources(folder, work)))
    notes = Notes(*columns)
    values, errors, misfits = describe(notes)[:, :CURVE].T
    exact = (errors < EXACT_ERROR * values) & (misfits < EXACT_MISFIT) & (values > 8e-6)
    growth = np.exp(LOG_B_PER_SEMITONE * notes.pitches)
    truths = np.zeros(len(values))
    for string in np.unique(strings[exact]):
        own = strings == string
        truths[own] = np.median((values / growth)[own & exact]) * growth[own]
    truths = np.where(exact & (abs(values - truths) < 0.2 * truths), values, truths)
    known = (truths > 0) & (notes.seconds > COMPANY_SECONDS)
    return Notes(*(column[known] for column in notes)), truths[known]


def _change_speed(notes: Notes, rng: Generator) -> Notes:
    """B stays as it is, so the pitch is no clue to it. The slowest stand for a bass."""
    up = rng.integers(32, 50) if rng.random() < 0.25 else rng.integers(18, 32)
    down = 24
    needed = SAMPLES * down // up + 2 * ONSET_SAMPLES
    sounds = signal.resample_poly(notes.sounds[:, :needed].astype(np.float32), up, down, axis=1)
    early = ONSET_SAMPLES * (up - down) // down
    sounds = np.pad(sounds, ((0, 0), (max(-early, 0), 0)))[:, max(early, 0):][:, :SAMPLES]
    return Notes(notes.pitches - 12 * np.log2(up / down), notes.seconds * up / down, sounds)


def _dull(notes: Notes, rng: Generator) -> Array:
    """As by a thumb, an old string or the palm: the high partials are weak, or soon gone."""
    hertz = 440 * 2 ** ((notes.pitches[:, None] - 69) / 12)
    above = np.maximum(fft.rfftfreq(SAMPLES, 1 / RATE) / hertz - rng.uniform(1, 4), 0)
    slopes = rng.uniform(0.5, 6) * rng.uniform(0.6, 1.4, hertz.shape)
    spectra = fft.rfft(notes.sounds)
    late, early = (fft.irfft(spectra * np.exp(-0.115 * share * slopes * above, dtype=np.float32))
                   for share in (1, rng.uniform(0.2, 1)))
    sounds = late + (early - late) * np.exp(-TIME / rng.uniform(0.01, 0.06))
    return sounds * np.exp(-TIME * (rng.uniform(5, 25) if rng.random() < 0.3 else 0))


def _waver(sounds: Array, rng: Generator) -> Array:
    for sound in sounds[::4]:
        rate = 2 * np.pi * rng.uniform(1, 6)
        depth = effects.log_uniform(rng, 2, 25) / 1731  # from cents
        lag = depth / rate * np.sin(rate * TIME + rng.uniform(0, 7))
        sound[:] = ndimage.map_coordinates(sound, [np.arange(SAMPLES) + RATE * (lag - lag[0])])
    return sounds


def _sampled_synthesiser(notes: Notes, rng: Generator) -> Array:
    """Exact harmonics, which say nothing of any string."""
    phases = np.outer(440 * 2 ** ((notes.pitches - 69) / 12), 2 * np.pi * TIME).astype(np.float32)
    slope, decay = rng.uniform(0.5, 2.5), rng.uniform(0, 2) * (rng.random() < 0.6)
    return np.sum([np.sin(number * phases) * (number * phases[:, -1:] < np.pi * SAMPLES * 0.9)
                   * rng.uniform(0.3, 1) * number**-slope * np.exp(-decay * number * TIME)
                   for number in range(1, rng.integers(8, 30))], axis=0)


def _distort(audio: Array, captures: list[Path], rng: Generator) -> Array:
    if rng.random() < 0.8:
        return (effects.high_gain if rng.random() < 0.6 else effects.overdrive)(audio, rng)
    dry = signal.resample_poly(audio / (2 * abs(audio).max()), CAPTURE_RATE // 100, RATE // 100)
    wet = amplify(dry, captures[rng.integers(len(captures))], rng.uniform(0.4, 1))
    wet = signal.resample_poly(wet, RATE // 100, CAPTURE_RATE // 100)[:len(audio)]
    return effects.equalise(effects.butterworth(wet, 4, rng.uniform(3500, 7000), "lowpass"),
                            rng, 2, 3)


def degrade(notes: Notes, captures: list[Path], rng: Generator) -> tuple[Notes, bool, bool]:
    """Also returns whether they are still strings, and whether they are distorted."""
    notes = _change_speed(notes, rng)
    strings, distorted = rng.random() > 0.04, rng.random() < 0.45
    sounds = notes.sounds if strings else _sampled_synthesiser(notes, rng)
    if strings and rng.random() < (0.25 if distorted else 0.75):
        sounds = _dull(notes, rng)
    if rng.random() < 0.5:
        sounds = _waver(sounds, rng)
    if strings and rng.random() < 0.3:  # the note before rings on
        sounds = sounds + np.roll(sounds, 1, 0)[:, ::-1] * effects.gain(rng.uniform(-50, -20))
    audio = (sounds * rng.uniform(0.4, 1, (len(sounds), 1))).ravel()
    audio = effects.equalise(audio, rng, 4)
    audio /= effects.loudness(audio)
    distorted &= strings
    if distorted:
        audio = _distort(audio, captures, rng)
    elif rng.random() < 0.5:  # a pickup is not linear
        audio = audio + effects.log_uniform(rng, 0.002, 0.05) * (audio**2 - audio**3 / 4)
    if rng.random() < 0.15:
        audio = effects.reverberate(audio, rng, rng.uniform(0.2, 0.8), rng.uniform(-25, -8))
    noise = effects.low_pass(rng.standard_normal(len(audio)), effects.log_uniform(rng, 300, 8000))
    audio += noise * effects.loudness(audio) * effects.gain(rng.uniform(-75, -35))
    seconds = np.minimum(notes.seconds, rng.choice([0.09, 0.15, 0.2, 1, 1], len(sounds)))
    pitches = notes.pitches + rng.normal(0, 0.05, len(sounds))
    sounds = audio.astype(np.float32).reshape(-1, SAMPLES)
    return Notes(pitches, seconds, sounds), strings, distorted


def examples(folder: Path, work: Path, count: int, rng: Generator) -> Array:
    """A row a note: its source, its true B or 0 for none, its pitch, whether it is distorted, and
    its description."""
    sources, values = gather(folder, work)
    captures = corpus.world_paths(folder, "captures", held_out=False)
    rows: list[Array] = []
    # Rare stiffnesses are drawn more often: a thick string high up the neck, for one.
    kinds = np.unique(np.round(np.log(values) * 2), return_inverse=True)[1]
    chances = np.bincount(kinds)[kinds].clip(40) ** -0.6
    while len(rows) * BATCH < count:
        chosen = rng.choice(len(values), BATCH, p=chances / chances.sum())
        notes, strings, distorted = degrade(Notes(*(column[chosen] for column in sources)),
                                            captures, rng)
        rows.append(np.column_stack([chosen, values[chosen] * strings, notes.pitches,
                                     np.full(BATCH, distorted), describe(notes)]))
    return np.vstack(rows).astype(np.float32)
