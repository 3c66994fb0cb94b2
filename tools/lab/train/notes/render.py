# SPDX-License-Identifier: GPL-3.0-or-later
"""Renders training clips to shards of features and targets: render.py CORPUS WORK FIRST COUNT"""
import argparse
from dataclasses import replace
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.random import Generator
from scipy import signal

from lab import corpus
from lab.render import effects
from lab.render import noises
from lab.render import phrases
from lab.corpus import CENTS_SECONDS, Note
from lab.render.effects import gain, loudness
from native import HOP, LOWEST_PITCH, PITCHES, RATE, TARGET_SCALE, Array, compute_frames
from lab.render.player import Player
from lab.render.voices import LABEL_LAG_SECONDS, MODELLED_GUITARS, Bank, training_recordings

CLIP_FRAMES = 512
CLIP_SECONDS = CLIP_FRAMES * HOP / RATE
CLIPS_PER_SHARD = 64
UNKNOWN = 255
REAL_SHARE, SILENT_SHARE = 0.15, 0.08
VOICE_SHARES = {"gretsch": 10, "stratocaster": 11, "epiphone": 9, "archtop-pickup": 8, "model": 17,
                "archtop-mic": 11, "classical": 5, "iowa-acoustic": 7, "martin-steel": 6,
                "takes": 16}
ACOUSTIC_VOICES = {"archtop-mic", "classical", "iowa-acoustic", "martin-steel", "takes"}
GENERATORS: list[Callable[[float, Generator], list[Note]]] = [
    phrases.run, phrases.lick, phrases.chords, phrases.single_notes, phrases.riff]
GENERATOR_SHARES = [0.07, 0.16, 0.13, 0.05, 0.08]  # performances are the rest
HEAVY_SHARES = {phrases.riff: 0.75, phrases.lick: 0.1, phrases.run: 0.1, phrases.single_notes: 0.1}
MUTED_LINE_SHARE = 0.14  # of single lines are played under the palm
GLIDE_CENTS = 70  # a bend this far sounds at the next pitch


def targets_of(notes: list[Note], slurs_known: bool) -> Array:
    """Onset, sounding and slurred, for the moment at which each frame ends."""
    targets = np.zeros((CLIP_FRAMES, PITCHES, 3))
    targets[..., 2] = UNKNOWN / TARGET_SCALE
    times = (np.arange(CLIP_FRAMES) + 1) * HOP / RATE
    for note in notes:
        row = note.pitch - LOWEST_PITCH
        if note.attack == "dead" or not 0 <= row < PITCHES:
            continue
        # The first frame ends one hop in, and still has to show a note at the first sample.
        bump = np.clip(1.5 - abs(times - max(note.onset, times[0] / 2)) * RATE / HOP, 0, 1)
        targets[:, row, 0] = np.maximum(targets[:, row, 0], bump)
        if slurs_known:
            targets[bump > 0.4, row, 2] = note.attack in ("slur", "slide")
        frames = np.flatnonzero((times >= note.onset) & (times < note.offset))
        knots = note.onset + np.arange(len(note.cents)) * CENTS_SECONDS
        cents = np.interp(times[frames], knots, note.cents)
        glide = np.where(abs(cents) > GLIDE_CENTS, np.rint(cents / 100), 0).astype(int)
        targets[frames, np.clip(row + glide, 0, PITCHES - 1), 1] = 1
    return np.rint(targets * TARGET_SCALE).astype(np.uint8)


class Studio:
    def __init__(self, folder: Path, work: Path, seed: int) -> None:
        self.bank = Bank(training_recordings(folder, np.random.default_rng(seed)), work)
        self.performances = [corpus.read_notes(path)
                             for path in corpus.performance_paths(folder, held_out=False)]
        self.takes = [(corpus.read_audio(path, 2 * RATE),
                       corpus.read_notes(path.with_suffix(".csv")))
                      for path in corpus.take_paths(folder, held_out=False)]

    def _phrase(self, rng: Generator) -> tuple[list[Note], str]:
        """Notes in a random key and register, and their part: "bass", "heavy" or "plain"."""
        choice, heavy = int(np.searchsorted(np.cumsum(GENERATOR_SHARES), rng.random())), False
        if choice < len(GENERATORS):
            notes = GENERATORS[choice](CLIP_SECONDS, rng)
            heavy = rng.random() < HEAVY_SHARES.get(GENERATORS[choice], 0)
        else:
            source = self.performances[rng.integers(len(self.performances))]
            notes = phrases.performance(source, CLIP_SECONDS, rng)
        notes = phrases.one_note_a_string(notes)
        if not notes:
            return [], "plain"
        pitches = [note.pitch for note in notes]
        line = sum(note.offset - note.onset for note in notes) < 1.15 * CLIP_SECONDS
        if line and rng.random() < MUTED_LINE_SHARE:
            ringing = rng.choice([0, 0.3])
            notes = [replace(note, attack="mute", cents=np.zeros(1)) if rng.random() >= ringing
                     else replace(note, attack="pick") for note in notes]
        bass = line and not heavy and rng.random() < 0.13
        shift = int(rng.choice([rng.integers(-2, 4), rng.integers(-9, 10)]))
        if bass:
            shift = int(rng.integers(LOWEST_PITCH, 34)) - min(pitches)
        start = rng.choice([-notes[0].onset, rng.uniform(0, 0.5), rng.uniform(0, 3)],
                           p=[0.3, 0.55, 0.15])
        end = CLIP_SECONDS - (rng.uniform(1, 3) if rng.random() < 0.15 else 0)
        notes = [replace(note, pitch=note.pitch + shift, onset=note.onset + start,
                         offset=note.offset + start) for note in notes]
        notes = [note for note in notes
                 if note.onset < end and 0 <= note.pitch - LOWEST_PITCH < PITCHES]
        return notes, "bass" if bass else "heavy" if heavy else "plain"

    def _rendered(self, rng: Generator) -> tuple[Array, list[Note]]:
        notes, part = self._phrase(rng)
        shares = np.array([0 if part == "heavy" and voice in ACOUSTIC_VOICES else share
                           for voice, share in VOICE_SHARES.items()])
        voice = str(rng.choice(list(VOICE_SHARES), p=shares / shares.sum()))
        if part == "bass" and rng.random() < 0.7:
            voice = rng.choice(["bass", "model"])
        electric = voice not in ACOUSTIC_VOICES
        if voice == "model":
            voice = f"model{rng.integers(MODELLED_GUITARS)}"
            electric = part == "heavy" or rng.random() < 0.6
        player = Player(self.bank, voice, rng, body=not electric and rng.random() < 0.6)
        audio = player.play(notes, CLIP_SECONDS)
        return effects.instrument_chain(audio, rng, electric, part == "heavy"), notes

    def _excerpt(self, rng: Generator) -> tuple[Array, list[Note]]:
        """A piece of a real take, played faster or slower."""
        weights = np.sqrt([len(notes) for _, notes in self.takes])
        audio, notes = self.takes[rng.choice(len(self.takes), p=weights / weights.sum())]
        shift = int(np.clip(np.rint(rng.normal(0.5, 3)), -6, 7))
        retune = np.clip(rng.normal(0, 10), -25, 25) - 12  # this player's guitar is sharp
        speed = 2 ** ((shift + retune / 100) / 12)
        start = rng.uniform(0, max(0, len(audio) / (2 * RATE) - CLIP_SECONDS * speed))
        places = start * 2 * RATE + np.arange(2 * CLIP_FRAMES * HOP) * speed
        excerpt = signal.resample_poly(np.interp(places, np.arange(len(audio)), audio), 1, 2)
        start += LABEL_LAG_SECONDS
        moved = [replace(note, onset=(note.onset - start) / speed, pitch=note.pitch + shift,
                         offset=(note.offset - start) / speed, cents=note.cents - 12)
                 for note in notes if note.offset > start + 0.03]
        return excerpt / loudness(excerpt), [note for note in moved if note.onset < CLIP_SECONDS]

    def _real(self, rng: Generator) -> tuple[Array, list[Note]]:
        audio, notes = self._excerpt(rng)
        if rng.random() < 0.35:
            second, more = self._excerpt(rng)
            if len(notes) + len(more) < 90:  # two lines make chords with a real touch
                audio, notes = audio + second * gain(rng.uniform(-5, 5)), notes + more
        return effects.instrument_chain(audio, rng, electric=rng.random() < 0.3), notes

    def _surround(self, audio: Array, rng: Generator, alone: bool) -> Array:
        """Adds the room and its noises; with no guitar to mask them they can be of any level."""
        length = len(audio)
        audio = audio / loudness(audio)
        if rng.random() < (0.7 if alone else 0.05):
            audio += noises.room_life(length, self.bank, rng) * gain(rng.uniform(-26, -6))
        if rng.random() < (0.22 if alone else 0.07):
            audio += noises.metronome(length, rng) * gain(rng.uniform(-24, 0))
        audio = effects.room_chain(audio, rng)
        if rng.random() < (0.45 if alone else 0.2):
            audio += noises.hum(length, rng) * gain(rng.uniform(-55, -22))
        if rng.random() < (0.65 if alone else 0.85):
            audio += noises.hiss(length, rng) * gain(rng.triangular(-75, -55, -18))
        if rng.random() < 0.07:
            audio = effects.lossy(audio, rng)
        audio = audio * gain(rng.uniform(-55, 0)) / (abs(audio).max() + 1e-9)
        return np.rint(audio * 2**15) / 2**15 if rng.random() < 0.5 else audio

    def clip(self, rng: Generator) -> tuple[Array, Array]:
        choice = rng.random()
        if choice < SILENT_SHARE:
            audio, notes = np.zeros(CLIP_FRAMES * HOP), list[Note]()
        else:
            audio, notes = self._real(rng) if choice > 1 - REAL_SHARE else self._rendered(rng)
        audio = self._surround(audio, rng, alone=not notes)
        if rng.random() < 0.08:  # recordings stop in the middle of notes
            end = CLIP_SECONDS - rng.uniform(0.3, 0.8)
            audio[int(end * RATE):] = 0
            notes = [replace(note, offset=min(note.offset, end)) for note in notes
                     if note.onset < end - 0.02]
        return audio, targets_of(notes, slurs_known=choice <= 1 - REAL_SHARE)

    def write_shard(self, path: Path, rng: Generator) -> None:
        """A row is a frame's features, then its targets."""
        clips = (self.clip(rng) for _ in range(CLIPS_PER_SHARD))
        rows = [np.hstack([compute_frames(audio), targets.reshape(CLIP_FRAMES, -1)])
                for audio, targets in clips]
        with path.with_suffix(".part").open("wb") as file:
            np.save(file, np.stack(rows))
        path.with_suffix(".part").rename(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    studio = Studio(options.corpus, options.work, options.seed)
    for index in range(options.first, options.first + options.count):
        path = options.work / f"shard-{index:04}.npy"
        if not path.exists():
            studio.write_shard(path, np.random.default_rng([options.seed, index]))


if __name__ == "__main__":
    main()
