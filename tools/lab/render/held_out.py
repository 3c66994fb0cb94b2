# SPDX-License-Identifier: GPL-3.0-or-later
"""Labelled electric playing that training never hears, from the guitar that it leaves out."""
from pathlib import Path

import numpy as np
import soundfile
from numpy.random import Generator

from lab import corpus
from lab.render import phrases
from lab.corpus import Note
from lab.basics import RATE
from lab.render.player import Player
from lab.render.voices import Bank, sampled

SECONDS = 15
CLIPS = 8
SIXTEENTH_AT_180 = 60 / 180 / 4
SEED = 7


def _phrase_sets(folder: Path, rng: Generator) -> dict[str, list[list[Note]]]:
    def performances(kind: str) -> list[list[Note]]:
        return [phrases.performance(corpus.read_notes(path), SECONDS, rng)
                for path in corpus.performance_paths(folder, held_out=True) if kind in path.name]

    return {"sixteenths": [phrases.run(SECONDS / 2, rng, SIXTEENTH_AT_180) for _ in range(CLIPS)],
            "licks": [phrases.lick(SECONDS, rng) for _ in range(CLIPS)],
            "solos": performances("solo"),
            "comping": performances("comp"),
            "strums": [phrases.chords(SECONDS, rng) for _ in range(CLIPS)]}


def write_sets(folder: Path, work: Path) -> None:
    """WORK gets a folder for each set, with NAME.wav and NAME.csv."""
    bank = Bank(sampled(folder, held_out=True), work)
    rng = np.random.default_rng(SEED)
    for name, clips in _phrase_sets(folder, rng).items():
        (work / name).mkdir(exist_ok=True)
        for index, phrase in enumerate(clips):
            notes = phrases.one_note_a_string(phrase)
            player = Player(bank, corpus.HELD_OUT_GUITAR, rng, plain=True)
            audio = player.play(notes, max(note.offset for note in notes) + 0.5)
            path = work / name / f"{index}.wav"
            soundfile.write(path, audio / (2 * abs(audio).max()), RATE)
            corpus.write_notes(path.with_suffix(".csv"),
                               [note for note in notes if note.attack != "dead"])
