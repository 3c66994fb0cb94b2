# SPDX-License-Identifier: GPL-3.0-or-later
"""The single notes that clips are played with: sampled, cut from real takes, and modelled."""
import csv
import pickle
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import signal

from lab import corpus
from lab.basics import RATE, Array
from lab.render.effects import read_between

BANK_RATE = 2 * RATE  # oversampled, so that linear interpolation can transpose
ATTACK_SECONDS = 0.01  # into every pitched sample
LABEL_LAG_SECONDS = 0.008  # GuitarSet's onsets come this long after the attack
MODELLED_GUITARS = 48
UTTERANCES = 120
WORDS = ("one two three four okay so this is the take again let me try that yeah no well I think "
         "we should play slower from chorus hello are you ready hmm ah oh tomorrow morning "
         "remember number nine alone wonderful really mellow bridge coffee why how now "
         "yesterday evening we were going over all of them and nobody knew where my own room was "
         "because people usually imagine another language is easier than learning music long "
         "before you arrive there will be green yellow orange blue lines around the whole area"
         ).split()
LANGUAGES = "en en en-us en-us en-gb-scotland pt es fr de it sv pl".split()
SPEAKERS = "m1 m2 m3 m4 m5 m6 m7 f1 f2 f3 f4 f5 croak klatt klatt2 klatt3 whisper".split()


class Sample(NamedTuple):
    start: int
    length: int
    pitch: float  # MIDI, with its cents


Recording = tuple[str, str, float, Array]  # voice, kind, pitch, audio


def sampled(folder: Path, held_out: bool) -> Iterator[Recording]:
    with (folder / "samples/index.csv").open() as file:
        for row in csv.DictReader(file):
            if (row["guitar"] == corpus.HELD_OUT_GUITAR) != held_out:
                continue
            pitch = float(row["pitch"] or 0) + float(row["cents"] or 0) / 100
            audio = corpus.read_audio(folder / "samples" / row["path"], BANK_RATE)
            yield row["guitar"], row["kind"], pitch, audio


def _cut_from_takes(folder: Path) -> Iterator[Recording]:
    """Notes that sound alone in the training takes: a real player's touch, for other chords."""
    for path in corpus.take_paths(folder, held_out=False):
        audio = corpus.read_audio(path, BANK_RATE)
        notes = corpus.read_notes(path.with_suffix(".csv"))
        for note in notes:
            others = [other for other in notes if other is not note]
            end = min([note.offset + 0.03,
                       *(other.onset - 0.02 for other in others if other.onset >= note.onset)])
            ringing = any(other.onset < note.onset < other.offset - 0.01 for other in others)
            start = note.onset - LABEL_LAG_SECONDS - ATTACK_SECONDS
            if end - note.onset > 0.14 and not ringing and start > 0 and np.ptp(note.cents) < 45:
                cut = audio[int(start * BANK_RATE):int(end * BANK_RATE)].copy()
                cut[:160] *= np.linspace(0, 1, 160)
                yield "takes", "note", note.pitch + float(np.median(note.cents)) / 100, cut


def _modelled_guitar(name: str, rng: Generator) -> Iterator[Recording]:
    """Stiff strings with two planes of vibration, plucked and heard at random places.

    One in three is a synthesiser's idea of a string: exactly harmonic, from a buzz to a pure tone.
    """
    time = np.arange(int(2.5 * BANK_RATE), dtype=np.float32) / BANK_RATE
    pickup = rng.uniform(0.05, 0.26) if rng.random() < 0.6 else 0
    slope, treble_loss = rng.uniform(0.7, 1.7), 10 ** rng.uniform(-6.7, -5.2)
    real = rng.random() > 1 / 3
    if not real:
        pickup, slope, treble_loss = 0, rng.choice([0, 0, 0.5, 1, 2, 4]), treble_loss * rng.random()
    for pitch in range(23 + int(rng.integers(3)), 89, 3):
        hertz = 440 * 2 ** ((pitch - 69) / 12)
        order = np.arange(1, min(60, int(6500 / hertz)) + 1)
        stiffness = real * 10 ** rng.uniform(-5, -3.6)
        partials = hertz * order * np.sqrt((1 + stiffness * order**2) / (1 + stiffness))
        levels = order ** -float(slope)
        if real:
            levels *= np.sin(np.pi * order * rng.uniform(0.08, 0.35))
        if pickup:
            levels *= np.sin(np.pi * order * pickup * rng.uniform(1, 1.9)) + 0.1
        levels *= 10 ** (rng.normal(0, 3 if slope else 5, len(order)) / 20)
        losses = rng.uniform(0.4, 2.5) * (hertz / 200) ** 0.5 + treble_loss * partials**2
        audio = np.zeros_like(time)
        for partial, level, loss in zip(partials, levels, losses):
            heard = time[:int(8 / loss * BANK_RATE)]
            for share, drift in (1, 0), (real * rng.uniform(0, 0.5), rng.normal(0, 0.0012)):
                decay = np.exp(heard * np.float32(-loss * rng.uniform(0.6, 1.6)))
                phase = np.float32(0 if slope > 0.5 else rng.uniform(0, 2 * np.pi))
                wave = np.sin(heard * np.float32(2 * np.pi * partial * (1 + drift)) + phase)
                audio[:len(heard)] += np.float32(level * share) * decay * wave
        pole = rng.uniform(0.6, 0.99)
        thump = signal.lfilter([np.sqrt(1 - pole**2)], [1, -pole], rng.normal(size=3200))
        thump *= np.exp(-time[:3200] / rng.uniform(0.003, 0.02))
        audio[:3200] += thump * audio[:3200].std() * real * rng.uniform(0, 0.8)
        yield name, "note", pitch, np.pad(audio, (int(ATTACK_SECONDS * BANK_RATE), 0))


def _speech(rng: Generator) -> Iterator[Recording]:
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        for _ in range(UTTERANCES):
            text = " ".join(word + rng.choice(["", "", "", ",", "?", "."])
                            for word in rng.choice(WORDS, 9))
            speaker = "" if rng.random() < 0.2 else f"+{rng.choice(SPEAKERS)}"
            subprocess.run(["espeak-ng", "-v", f"{rng.choice(LANGUAGES)}{speaker}",
                            "-p", str(rng.integers(15, 90)), "-s", str(rng.integers(100, 210)),
                            "-w", file.name, text], check=True)
            yield "speech", "speech", 0, corpus.read_audio(Path(file.name), BANK_RATE)


def training_recordings(folder: Path, rng: Generator) -> Iterator[Recording]:
    yield from sampled(folder, held_out=False)
    yield from _cut_from_takes(folder)
    for index in range(MODELLED_GUITARS):
        yield from _modelled_guitar(f"model{index}", rng)
    yield from _speech(rng)


class Bank:
    """Every sample in one mapped file, at an RMS of 1 over its loudest start."""

    def __init__(self, recordings: Iterator[Recording], cache: Path) -> None:
        """`recordings` are read only if the cache has no bank yet."""
        if not (cache / "bank.index").exists():
            self._build(recordings, cache)
        self.samples: dict[tuple[str, str], list[Sample]]
        self.samples = pickle.loads((cache / "bank.index").read_bytes())
        self.pitches = {key: np.array([sample.pitch for sample in samples])
                        for key, samples in self.samples.items()}
        self.lengths = {key: np.array([sample.length for sample in samples])
                        for key, samples in self.samples.items()}
        self.memory = np.asarray(np.memmap(cache / "bank.audio", np.float32, "r"))

    @staticmethod
    def _build(recordings: Iterator[Recording], cache: Path) -> None:
        cache.mkdir(parents=True, exist_ok=True)
        samples, start = defaultdict(list), 0
        low_pass = signal.firwin(31, 7000, fs=BANK_RATE)
        with (cache / "bank.audio").open("wb") as file:
            for voice, kind, pitch, audio in recordings:
                audio = np.convolve(audio, low_pass, "same")
                audio /= audio[:BANK_RATE // 8].std() if pitch else abs(audio).max() / 3
                file.write(audio.astype(np.float32).tobytes())
                samples[voice, kind].append(Sample(start, len(audio), pitch))
                start += len(audio)
        (cache / "bank.index").write_bytes(pickle.dumps(dict(samples)))

    def audio(self, sample: Sample) -> Array:
        return self.memory[sample.start:sample.start + sample.length]

    def near(self, key: tuple[str, str], pitch: float, seconds: float, rng: Generator) -> Sample:
        """One of the samples that are near the pitch and, if any are, long enough."""
        shortfall = np.maximum(0, 1 - self.lengths[key] / (min(seconds, 1.0) * BANK_RATE))
        cost = abs(self.pitches[key] - pitch) + 8 * shortfall
        return self.samples[key][int(np.argmin(cost + rng.uniform(0, 3, len(cost))))]

    def unpitched(self, kind: str, rng: Generator) -> Array:
        """A release, a noise, a drum or an utterance at RATE, a little transposed."""
        keys = [key for key in self.samples if key[1] == kind]
        samples = self.samples[keys[rng.integers(len(keys))]]
        audio = self.audio(samples[rng.integers(len(samples))])
        places = np.arange(0, len(audio) - 1, 2 * rng.uniform(0.8, 1.2))
        return read_between(audio, places)
