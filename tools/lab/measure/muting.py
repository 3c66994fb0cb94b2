# SPDX-License-Identifier: GPL-3.0-or-later
"""Palm muting and dead strokes: found in rendered playing, and not found where there are none."""
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import soundfile
from numpy.random import Generator

from lab import corpus
from lab.basics import RATE, Array
from lab.corpus import Note
from lab.licks import muting
from lab.measure.scoring import Notes, read_csv
from lab.measure.table import Bench, Row, at_least, at_most, table
from lab.programs import run
from lab.render import effects, noises
from lab.render.player import Player
from lab.render.voices import Bank, sampled

CLIPS, SECONDS, SEED = 16, 6, 300
ONSET_TOLERANCE = 0.05

Phrase = Callable[[float, Generator], list[Note]]
Backing = Callable[[int, Generator], Array]


def hear(bench: Bench, audio: list[Path]) -> list[Notes]:
    folder = bench.new_folder("muting-notes")
    run(bench.program, "transcribe", *audio, "--out-dir", folder, "--format", "csv")
    return [read_csv(folder / f"{path.stem}.csv") for path in audio]


def marked(notes: Notes, technique: str) -> list[float]:
    return [float(note["onset"]) for note in notes if technique in note["techniques"].split()]


def held_out_bank(bench: Bench) -> Bank:
    return Bank(sampled(bench.corpus, held_out=True), bench.new_folder("held-out-bank"))


def play(bench: Bench, phrase: Phrase,
         backing: Backing | None = None) -> list[tuple[list[Note], Notes]]:
    """What was played and what is heard, for each clip."""
    bank = held_out_bank(bench)
    paths, played = [bench.new_folder("muting") / f"{index}.wav" for index in range(CLIPS)], []
    for index, path in enumerate(paths):
        rng = np.random.default_rng([SEED, index])
        played.append(phrase(SECONDS, rng))
        player = Player(bank, corpus.HELD_OUT_GUITAR, rng, plain=True)
        audio = player.play(played[-1], max(note.offset for note in played[-1]) + 0.5)
        if backing:
            other = backing(len(audio), rng)
            audio = audio + other * (abs(audio).max() / abs(other).max()
                                     * effects.gain(rng.uniform(-15, 0)))
        soundfile.write(path, audio / (2 * abs(audio).max()), RATE)
    return list(zip(played, hear(bench, paths)))


def f1_row(what: str, clips: list[tuple[list[Note], Notes]], technique: str, floor: float) -> Row:
    """Counts strokes, whatever pitches are heard in them."""
    right = played = found = 0
    for notes, heard in clips:
        truth = muting.strokes([note.onset for note in notes if note.attack == technique])
        guess = muting.strokes(marked(heard, technique))
        right += sum(any(abs(onset - other) <= ONSET_TOLERANCE for other in guess)
                     for onset in truth)
        played, found = played + len(truth), found + len(guess)
    return at_least(f"{what}, F1", 2 * right / (played + found), 0.85, floor,
                    remark=f"precision {right / max(found, 1):.3f}, "
                           f"recall {right / played:.3f} of {played}")


@table
def rendered(bench: Bench) -> Iterator[Row]:
    """Muting, rendered on the guitar that is kept out of training."""
    def drums(length: int, rng: Generator) -> Array:
        paths = sorted(bench.corpus.glob("world/train/drums/*.flac"))
        return np.resize(corpus.read_audio(paths[rng.integers(len(paths))], RATE), length)

    yield f1_row("palm-muted strokes", play(bench, muting.passages), "mute", 0.9)
    yield f1_row("dead strokes", play(bench, muting.scratching), "dead", 0.86)
    for name, backing in ("a metronome", noises.metronome), ("drums", drums):
        clips = play(bench, muting.stabs, backing)
        yield at_most(f"dead strokes from {name} in the rests of {CLIPS} clips",
                      sum(len(marked(heard, "dead")) for _, heard in clips), 0, 2, "{:.0f}")


@table
def real(bench: Bench) -> Iterator[Row]:
    """Notes marked as muted in real recordings."""
    def share(files: list[Notes], *techniques: str) -> float:
        return (sum(len(marked(notes, technique)) for notes in files for technique in techniques)
                / sum(map(len, files)))

    takes = hear(bench, bench.takes)
    yield at_most("the takes, palm-muted, dead or harmonic",
                  share(takes, "mute", "dead", "harmonic"), 0.02, 0.02, "{:.1%}",
                  f"dead {share(takes, 'dead'):.1%}, harmonic {share(takes, 'harmonic'):.1%}")
    for folder, word, floor in (("electric", "muted", 0.65), ("picked", "palmmute", 0.5),
                                ("techniques", "staccato", 0.85)):
        paths = sorted(bench.corpus.glob(f"{folder}/*.flac"))
        files = list(zip(paths, hear(bench, paths)))
        muted, others = ([notes for path, notes in files if (word in path.name) == wanted]
                         for wanted in (True, False))
        yield at_least(f"{folder}, files named {word}", share(muted, "mute"), None, floor, "{:.1%}")
        yield at_most(f"{folder}, the others", share(others, "mute"), None, 0.04, "{:.1%}")
