# SPDX-License-Identifier: GPL-3.0-or-later
"""The clips that the note network learns from, as features and targets."""
import enum
import functools
import os
from dataclasses import replace
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import signal

from lab import corpus
from lab.basics import RATE, Array
from lab.corpus import CENTS_SECONDS, Note
from lab.render import band, chugs, phrases, soundfonts
from lab.render.effects import gain, loudness, read_between
from lab.render.player import Player
from lab.render.stage import Stage
from lab.render.voices import LABEL_LAG_SECONDS, MODELLED_GUITARS, Bank, training_recordings
from lab.render.world import World
from lab.train.notes.model import OUTPUTS
from lab.train.notes.shipped import BINS, HOP, LOWEST_PITCH, PITCHES, VIEWS, compute_frames
from lab.train.notes.teacher import Teacher

CLIP_FRAMES = 512
CLIP_SECONDS = CLIP_FRAMES * HOP / RATE
# A row is a frame's features, then its targets.
CLIP = np.dtype([("instrument", np.uint8),
                 ("rows", np.uint8, (CLIP_FRAMES, BINS * VIEWS + PITCHES * OUTPUTS))])
CLIPS_PER_SHARD = 64
CLIPS_PER_PART = 2  # playing and amplifying are slow, so each part is recorded on two stages
TARGET_SCALE = 200  # a chance of 1, as shards store it
UNKNOWN = 255

SOURCE_SHARES = {"rendered": 0.6, "takes": 0.19, "direct": 0.115, "bass": 0.01, "nobody": 0.085}
LONE_SOURCE_SHARES = {"rendered": 0.6, "takes": 0.3, "direct": 0.09, "bass": 0.01}
VOICE_SHARES = {"gretsch": 10, "stratocaster": 12, "epiphone": 9, "archtop-pickup": 8, "model": 11,
                "archtop-mic": 10, "classical": 5, "iowa-acoustic": 7, "martin-steel": 6,
                "takes": 15, "font": 7}
ACOUSTIC_VOICES = {"archtop-mic", "classical", "iowa-acoustic", "martin-steel", "takes"}
GENERATORS: list[Callable[[float, Generator], list[Note]]] = [
    phrases.run, phrases.lick, phrases.chords, phrases.single_notes, phrases.riff]
GENERATOR_SHARES = [0.07, 0.16, 0.15, 0.05, 0.11]  # performances are the rest
HEAVY_SHARES = {phrases.riff: 0.75, phrases.lick: 0.1, phrases.run: 0.1, phrases.single_notes: 0.1}
BASS_LINE_SHARE = 0.05
MUTED_LINE_SHARE = 0.14  # of single lines are played under the palm
LOWEST_GUITAR_PITCH = 33  # drop A
GUITAR_FOR_BASS_SHARE = 0.04  # listening for a bass it hears guitars too, which may have 8 strings
GLIDE_CENTS = 70  # a bend this far sounds at the next pitch
TAKES_CENTS = 12  # the training takes' guitar is this sharp


class Kind(enum.IntEnum):
    """Of a shard."""
    SHARD = 0  # any playing, most of it in company
    LONE = 1  # any playing, with no company
    CHUGS = 2  # only for the review, which would take them for a bass


class Part(NamedTuple):
    """What one instrument played, as it leaves the amplifier."""
    audio: Array
    notes: list[Note]
    is_bass: bool = False
    slurs_known: bool = False


class Labelled(NamedTuple):
    audio: Array  # at twice the rate
    notes: list[Note]
    sharp_cents: float


def targets_of(notes: list[Note], slurs_known: bool) -> Array:
    """Onset, sounding and slurred, for the moment at which each frame ends."""
    targets = np.zeros((CLIP_FRAMES, PITCHES, OUTPUTS), np.float32)
    targets[..., 2] = UNKNOWN / TARGET_SCALE
    times = (np.arange(CLIP_FRAMES) + 1) * HOP / RATE
    for note in sorted(notes, key=lambda note: note.attack != "doubt"):
        row = note.pitch - LOWEST_PITCH
        if note.attack == "dead" or not 0 <= row < PITCHES:
            continue
        if note.attack == "doubt":
            targets[abs(times - note.onset) < 0.06, row, 0] = UNKNOWN / TARGET_SCALE
            targets[(times >= note.onset) & (times < note.offset), row, 1] = UNKNOWN / TARGET_SCALE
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


def _excerpt(recordings: list[Labelled], rng: Generator) -> tuple[Array, list[Note]]:
    """A piece of real playing, faster or slower."""
    weights = np.sqrt([len(recording.notes) for recording in recordings])
    audio, notes, sharp_cents = recordings[rng.choice(len(recordings), p=weights / weights.sum())]
    shift = int(np.clip(np.rint(rng.normal(0.5, 3)), -6, 7))
    lowest = min(note.pitch for note in notes if note.attack != "doubt")
    shift = max(shift, min(LOWEST_GUITAR_PITCH - lowest, 0))
    speed = 2 ** ((shift + (np.clip(rng.normal(0, 10), -25, 25) - sharp_cents) / 100) / 12)
    start = rng.uniform(0, max(0, len(audio) / (2 * RATE) - CLIP_SECONDS * speed))
    places = start * 2 * RATE + np.arange(2 * CLIP_FRAMES * HOP) * speed
    excerpt = read_between(audio, np.minimum(places, len(audio) - 2)) * (places < len(audio))
    excerpt = signal.resample_poly(excerpt, 1, 2)
    start += LABEL_LAG_SECONDS
    moved = [replace(note, onset=(note.onset - start) / speed, pitch=note.pitch + shift,
                     offset=(note.offset - start) / speed)
             for note in notes if note.offset > start + 0.03]
    # A note that is cut into has no attack, yet it is the first thing that is heard.
    moved = [replace(note, onset=0.01, attack="doubt") if note.onset < -0.02 else note
             for note in moved if note.onset < CLIP_SECONDS]
    return excerpt / loudness(excerpt), moved


class Studio:
    def __init__(self, folder: Path, work: Path, teacher: Teacher, seed: int) -> None:
        def taught(kind: str, tuning: str) -> list[Labelled]:
            labels = {path: teacher.label(path, tuning) for path in world.paths[kind]}
            return [Labelled(corpus.read_audio(path, 2 * RATE), *label)
                    for path, label in labels.items()]

        world = World(folder)
        recordings = (recording for source in (
            training_recordings(folder, np.random.default_rng(seed)), soundfonts.recordings())
            for recording in source)
        self.stage = Stage(Bank(recordings, work), world)
        self.performances = [corpus.read_notes(path)
                             for path in corpus.performance_paths(folder, held_out=False)]
        takes = [Labelled(corpus.read_audio(path, 2 * RATE),
                          [replace(note, cents=note.cents - TAKES_CENTS)
                           for note in corpus.read_notes(path.with_suffix(".csv"))], TAKES_CENTS)
                 for path in corpus.take_paths(folder, held_out=False)]
        self.real = {"takes": takes, "direct": taught("direct", "A1,E2,A2,D3,G3,B3,E4"),
                     "bass": taught("bass", "bass")}

    def _phrase(self, rng: Generator) -> tuple[list[Note], str]:
        """Notes in a random key and register, and their part: "bass", "heavy" or "plain"."""
        if rng.random() < BASS_LINE_SHARE:
            return band.bass_line(CLIP_SECONDS, [], rng), "bass"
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
        bass = line and not heavy and rng.random() < 0.1
        shift = int(rng.choice([rng.integers(-2, 4), rng.integers(-7, 10)]))
        shift = max(shift, LOWEST_GUITAR_PITCH - min(pitches))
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

    def _rendered(self, rng: Generator) -> Part:
        notes, part = self._phrase(rng)
        shares = np.array([0 if part == "heavy" and voice in ACOUSTIC_VOICES else share
                           for voice, share in VOICE_SHARES.items()])
        voice = str(rng.choice(list(VOICE_SHARES), p=shares / shares.sum()))
        if part == "bass" and rng.random() < 0.85:
            voice = band.bass_voice(rng) if rng.random() < 0.85 else "model"
        electric = voice not in ACOUSTIC_VOICES
        if voice == "font":
            voice = str(rng.choice(list(soundfonts.GUITARS)))
        elif voice == "model":
            voice = f"model{rng.integers(MODELLED_GUITARS)}"
            electric = part == "heavy" or rng.random() < 0.6
        player = Player(self.stage.bank, voice, rng, body=not electric and rng.random() < 0.6)
        amplified = {"heavy": 0.85, "bass": 0.08, "plain": 0.36 if electric else 0.05}[part]
        audio = self.stage.rig(player.play(notes, CLIP_SECONDS), rng, electric, amplified,
                               part == "heavy")
        return Part(audio, notes, part == "bass", slurs_known=True)

    def _real(self, source: str, rng: Generator) -> Part:
        audio, notes = _excerpt(self.real[source], rng)
        if source == "takes" and rng.random() < 0.3:
            second, more = _excerpt(self.real[source], rng)
            if len(notes) + len(more) < 90:  # two lines make chords with a real touch
                audio, notes = audio + second * gain(rng.uniform(-5, 5)), notes + more
        if source != "takes" or rng.random() < 0.7:
            amplified = {"takes": 0.1, "direct": 0.7, "bass": 0.1}[source]
            audio = self.stage.rig(audio, rng, source != "takes" or rng.random() < 0.4, amplified)
        return Part(audio, notes, source == "bass")

    def _chugs(self, rng: Generator) -> Part:
        notes = phrases.one_note_a_string(chugs.riff(CLIP_SECONDS, rng))
        voice = str(rng.choice([voice for voice in VOICE_SHARES if voice not in ("takes", "font")]))
        voice += str(rng.integers(MODELLED_GUITARS)) * (voice == "model")
        audio = chugs.Chugger(self.stage.bank, voice, rng).play(notes, CLIP_SECONDS)
        heavy = voice not in ACOUSTIC_VOICES and rng.random() < 0.5
        return Part(self.stage.rig(audio, rng, voice not in ACOUSTIC_VOICES, 0.9 * heavy, heavy),
                    notes)

    def part(self, rng: Generator, kind: Kind) -> Part:
        if kind == Kind.CHUGS:
            return self._chugs(rng)
        shares = LONE_SOURCE_SHARES if kind == Kind.LONE else SOURCE_SHARES
        source = rng.choice(list(shares), p=list(shares.values()))
        if source == "nobody":
            return Part(np.zeros(CLIP_FRAMES * HOP), [], rng.random() < 0.12)
        part = self._rendered(rng) if source == "rendered" else self._real(source, rng)
        return part._replace(is_bass=part.is_bass or rng.random() < GUITAR_FOR_BASS_SHARE)

    def clip(self, part: Part, rng: Generator, kind: Kind) -> tuple[bool, Array]:
        lone = kind == Kind.LONE or (kind == Kind.CHUGS and rng.random() < 0.5)
        notes = part.notes
        audio = self.stage.record(part.audio, notes, part.is_bass, rng, in_company=not lone)
        if rng.random() < 0.08:  # recordings stop in the middle of notes
            end = CLIP_SECONDS - rng.uniform(0.3, 0.8)
            audio[int(end * RATE):] = 0
            notes = [replace(note, offset=min(note.offset, end)) for note in notes
                     if note.onset < end - 0.02]
        targets = targets_of(notes, part.slurs_known).reshape(CLIP_FRAMES, -1)
        return part.is_bass, np.hstack([compute_frames(audio), targets])


class Shards:
    """Numbered files of clips, each rendered from its own seed when it is first asked for."""

    def __init__(self, folder: Path, work: Path, teacher: Teacher, seed: int) -> None:
        self.work, self.seed, self.mapped = work, seed, dict[Path, Array]()
        self.studio = functools.cache(lambda: Studio(folder, work, teacher, seed))

    def _render(self, path: Path, rng: Generator, kind: Kind) -> None:
        studio = self.studio()
        parts = [studio.part(rng, kind) for _ in range(CLIPS_PER_SHARD // CLIPS_PER_PART)]
        clips = np.array([studio.clip(part, rng, kind) for part in parts * CLIPS_PER_PART], CLIP)
        unfinished = path.with_suffix(f".{os.getpid()}")
        clips.tofile(unfinished)
        unfinished.rename(path)

    def get(self, index: int, kind: Kind = Kind.SHARD) -> Array:
        path = self.work / f"{kind.name.lower()}-{index:04}.clips"
        if path not in self.mapped:
            if not path.exists():
                self._render(path, np.random.default_rng([self.seed, int(kind), index]), kind)
            self.mapped[path] = np.asarray(np.memmap(path, CLIP, "r"))
        return self.mapped[path]
