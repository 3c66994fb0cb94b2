# SPDX-License-Identifier: GPL-3.0-or-later
"""Singing, of which little is openly licensed: real speech, stretched and held on a melody.

A vocoder keeps the speech's spectral envelope and its consonants, and puts a new voice through it.
"""
import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import fft, ndimage, signal

from lab.basics import RATE, Array
from lab.corpus import Note
from lab.render import effects
from lab.render.effects import gain, log_uniform
from lab.render.world import World, recording

HOP, SIZE = 128, 512
FRAME_RATE = RATE / HOP
LIFTER = 30  # keeps formants and drops the harmonics of any speaking voice
WINDOW = signal.get_window("hann", SIZE).astype(np.float32)
SCALES = [[0, 2, 4, 5, 7, 9, 11], [0, 3, 5, 7, 10]]


class _Speech(NamedTuple):
    envelopes: Array  # [frame, bin], natural logarithms
    voiced: Array
    vowels: Array  # the frames at the middles of syllables


def _spectra(audio: Array) -> Array:
    padded = np.pad(audio.astype(np.float32), SIZE // 2)
    return fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, SIZE)[::HOP] * WINDOW)


@functools.cache
def _analyse(path: Path) -> _Speech:
    power = abs(_spectra(recording(path))) ** 2 + 1e-9
    cepstra = fft.irfft(np.log(ndimage.uniform_filter1d(power, 5, axis=1) + 1e-9) / 2)
    cepstra[:, LIFTER:-LIFTER + 1] = 0
    correlation = fft.irfft(power[:, :SIZE // 2 + 1]) / fft.irfft(abs(fft.rfft(WINDOW)) ** 2)
    voiced = ndimage.median_filter(correlation[:, 36:200].max(1) / correlation[:, 0], 5) > 0.55
    level = ndimage.gaussian_filter1d(np.log(power[:, 8:90].sum(1)), 2)
    peaks = signal.find_peaks(level, np.percentile(level, 55), distance=12)[0]
    return _Speech(fft.rfft(cepstra).real, voiced, peaks[voiced[peaks]])


def _melody(seconds: float, along: list[Note], rng: Generator) -> list[Note]:
    """One of its own, or the top of the guitar's part, in the singer's octave."""
    centre, beat = rng.uniform(48, 72), log_uniform(rng, 0.14, 0.42)
    if along:
        starts = [note for note, after in zip(along, along[1:]) if after.onset - note.onset > 0.16]
        shift = 12 * round((centre - np.median([note.pitch for note in along])) / 12)
        times = [max(0, note.onset + rng.normal(0, 0.03)) for note in starts] + [seconds]
        return [Note(onset, min(end, onset + 2), note.pitch + shift)
                for note, onset, end in zip(starts, times, times[1:]) if end - onset > 0.08]
    root, steps = rng.integers(12), SCALES[rng.integers(len(SCALES))]
    scale = [pitch for pitch in range(40, 82) if (pitch - root) % 12 in steps
             and abs(pitch - centre) < 9]
    notes, time, place = [], rng.uniform(0, 0.6), len(scale) // 2
    while time < seconds:
        place = int(np.clip(place + rng.choice([-3, -2, -1, -1, 0, 0, 0, 1, 1, 2, 3]), 0,
                            len(scale) - 1))
        length = beat * rng.choice([1, 1, 1, 1, 2, 2, 3, 4, 6]) * rng.uniform(0.85, 1.15)
        notes.append(Note(time, time + length, scale[place]))
        time += length + (rng.uniform(0.15, 0.9) if rng.random() < 0.16 else 0)
    return notes


def _wander(count: int, hertz: float, rng: Generator) -> Array:
    knots = rng.normal(size=int(count / FRAME_RATE * hertz * 2) + 2)
    line = np.interp(np.linspace(0, len(knots) - 1, count), np.arange(len(knots)), knots)
    return ndimage.gaussian_filter1d(line, FRAME_RATE / hertz / 8)


def _pitch_track(melody: list[Note], count: int, rng: Generator) -> Array:
    """MIDI pitch at each frame, with a singer's scoops, glides, vibrato and unsteadiness."""
    times, track = np.arange(count) / FRAME_RATE, np.full(count, float(melody[0].pitch))
    depth, care = np.zeros(count), log_uniform(rng, 0.25, 1.4)
    vibrato = rng.choice([0, rng.uniform(0.1, 0.7)])
    for note in melody:
        age, length = times[times >= note.onset] - note.onset, note.offset - note.onset
        scoop = care * rng.normal(-0.8, 1.1) * np.exp(-age / rng.uniform(0.02, 0.09))
        fall = care * rng.normal(-0.3, 0.6) * np.exp(np.minimum(0, age - length) / 0.05)
        track[count - len(age):] = note.pitch + rng.normal(0, 0.22 * care) + scoop + fall
        depth[count - len(age):] = vibrato * np.clip((age - rng.uniform(0.1, 0.4)) / 0.25, 0, 1)
    track = ndimage.gaussian_filter1d(track, rng.uniform(0.008, 0.035) * FRAME_RATE)
    phase = 2 * np.pi * np.cumsum(rng.uniform(4.8, 6.6) + 0.4 * _wander(count, 2, rng)) / FRAME_RATE
    unsteady = 0.14 * _wander(count, 1.5, rng) + 0.1 * _wander(count, 7, rng)
    return (track + ndimage.gaussian_filter1d(depth, 4) * np.sin(phase) + care * unsteady
            + rng.uniform(0.01, 0.07) * _wander(count, 30, rng)
            + rng.choice([0, rng.normal(0, 0.3)]))


def _words(speech: _Speech, melody: list[Note], count: int, rng: Generator) -> tuple[Array, Array]:
    """Which frame of the speech is said at each frame, and how loud: a syllable to a note."""
    times, said, loud = np.arange(count) / FRAME_RATE, np.zeros(count), np.zeros(count)
    syllable = int(rng.integers(len(speech.vowels)))
    for note in melody:
        tied = rng.random() < 0.2  # on the vowel of the note before
        syllable = (syllable + (not tied)) % len(speech.vowels)
        inside, vowel = (times >= note.onset) & (times < note.offset), speech.vowels[syllable]
        age, length = times[inside] - note.onset, note.offset - note.onset
        edge = min(0.3 * length, rng.uniform(0.05, 0.14))
        before, after = rng.uniform(5, 14, 2)
        said[inside] = vowel + np.interp(age, [0, edge, length - edge, length],
                                         [0 if tied else -before, -1.5, 1.5, after])
        loud[inside] = gain(rng.normal(0, 2.5)) * np.exp(rng.normal(-0.2, 0.5) * age / length)
    loud = ndimage.gaussian_filter1d(loud, rng.uniform(0.6, 3))
    return np.clip(said, 0, len(speech.voiced) - 2), loud * np.exp(
        0.12 * _wander(count, 5, rng) + 0.04 * _wander(count, 25, rng))


def _pulses(pitches: Array, length: int) -> Array:
    """All the harmonics up to 7 kHz at one level, with a power of 1."""
    hertz = 440 * 2 ** ((np.interp(np.arange(length) / HOP, np.arange(len(pitches)), pitches) - 69)
                        / 12)
    half_turn, harmonics = np.pi * (np.cumsum(hertz) / RATE % 1) + 1e-6, np.floor(7000 / hertz)
    summed = np.sin((2 * harmonics + 1) * half_turn) / np.sin(half_turn) - 1
    return summed / np.sqrt(2 * harmonics)


def _overlap_add(spectra: Array, length: int) -> Array:
    parts = (fft.irfft(spectra) * WINDOW).reshape(len(spectra), -1, HOP)
    audio = np.zeros((len(spectra) + SIZE // HOP, HOP), np.float32)
    for part in range(SIZE // HOP):
        audio[part:part + len(spectra)] += parts[:, part]
    return audio.ravel()[SIZE // 2:][:length]


def sing(world: World, length: int, along: list[Note], rng: Generator) -> Array:
    """With notes to sing along to, it doubles them."""
    speech = _analyse(world.pick("singing" if rng.random() < 0.1 else "speech", rng))
    melody, count = _melody(length / RATE, along, rng), length // HOP + 1
    if not melody or not len(speech.vowels):
        return np.zeros(length)
    said, loud = _words(speech, melody, count, rng)
    bins = np.arange(SIZE // 2 + 1)
    throat = np.minimum(np.rint(bins * rng.uniform(0.85, 1.15)).astype(int), bins[-1])
    envelopes = effects.read_between(speech.envelopes, said)[:, throat]
    voiced = ndimage.gaussian_filter1d(speech.voiced[np.rint(said).astype(int)] * 1.0, 0.8)
    if rng.random() < 0.15:  # hummed
        envelopes = 0.4 * envelopes - np.log1p((bins * RATE / SIZE / rng.uniform(250, 500)) ** 3)
        voiced[:] = 1
    else:  # singing is brighter and more even than speech
        envelopes += rng.uniform(-0.2, 0.9) * np.log1p(bins / 16)
    envelopes -= rng.uniform(0.2, 0.7) * envelopes[:, 5:90].max(1, keepdims=True)
    filters = np.exp(ndimage.uniform_filter1d(envelopes, 3, axis=0)) * loud[:, None]
    breath = np.minimum(1, log_uniform(rng, 0.01, 0.15) * (1 + (bins / 50) ** 2))
    source = (_spectra(_pulses(_pitch_track(melody, count, rng), length)) * voiced[:, None]
              + _spectra(rng.standard_normal(length)) * np.maximum(breath, 1 - voiced[:, None]))
    return _overlap_add(source * filters, length)
