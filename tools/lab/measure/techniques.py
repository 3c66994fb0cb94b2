# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures techniques on rendered licks, false ones on real takes, and the labelled real clip."""
import csv
import io
import subprocess
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from lab import corpus
from lab.basics import RATE
from lab.measure.table import Bench, Row, at_least, at_most, benchmark, table
from lab.programs import probe
from lab.licks.guitarist import Guitarist
from lab.licks.rig import instrument_chain, room_chain
from lab.licks.lines import make_lick
from lab.render.voices import Bank, sampled

KINDS = ["bend", "release", "slide", "hammer", "pull", "vibrato", "tremolo"]
LICKS, LICK_SECONDS, SEED = 60, 12, 100
LENGTHS = [1, 1, 1, 2, 2, 2, 3, 4, 6, 8]
ONSET_TOLERANCE = 0.05
FLAT_CENTS = 35  # a labelled pitch that moves less was not bent

F1_FLOOR = 0.85
FALSE_CEILING = 0.03
F1_TOLERANCE = 0.002  # a few notes of the takes, where labels and tablature differ


@dataclass
class Mark:
    onset: float
    pitch: int
    techniques: set[str]
    bend_cents: int = 0


def run_probe(paths: list[Path]) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([probe("techniques/technique-notes"), *paths], check=True,
                          capture_output=True, text=True)


def hear(paths: list[Path]) -> dict[str, list[list[Mark]]]:
    """Each file's notes as they were "heard", and as "played" once techniques are found."""
    stages = {name: [list[Mark]() for _ in paths] for name in ("heard", "played")}
    for row in csv.DictReader(io.StringIO(run_probe(paths).stdout)):
        stages[row["stage"]][int(row["file"])].append(Mark(
            float(row["onset"]), int(row["pitch"]), set(row["techniques"].split()),
            int(row["bend_cents"])))
    return stages


def pair(truths: list[list[Mark]], guesses: list[list[Mark]]) -> list[tuple[Mark, Mark]]:
    pairs = []
    for truth, guess in zip(truths, guesses):
        left = list(guess)
        for note in truth:
            for other in left:
                if other.pitch == note.pitch and abs(other.onset - note.onset) <= ONSET_TOLERANCE:
                    pairs.append((note, other))
                    left.remove(other)
                    break
    return pairs


def note_f1(truths: list[list[Mark]], guesses: list[list[Mark]]) -> float:
    return 2 * len(pair(truths, guesses)) / sum(map(len, truths + guesses))


def render_licks(bench: Bench, amplified: bool) -> tuple[list[Path], list[list[Mark]]]:
    bank = Bank(sampled(bench.corpus, held_out=True), bench.new_folder("held-out-bank"))
    work, paths, truths = bench.new_folder("licks"), [], []
    for index in range(LICKS):
        rng = np.random.default_rng([SEED, index])
        notes = make_lick(LICK_SECONDS, LENGTHS, rng)
        audio = Guitarist(bank, corpus.HELD_OUT_GUITAR, rng).play(notes)
        if amplified:
            audio = room_chain(instrument_chain(audio, rng, electric=True), rng)
        paths.append(work / f"{index}.wav")
        soundfile.write(paths[-1], audio / (2 * np.abs(audio).max()), RATE)
        truths.append([Mark(note.onset, note.pitch, note.techniques, note.bend_cents)
                       for note in notes])
    return paths, truths


def score_licks(bench: Bench, amplified: bool) -> Iterator[Row]:
    """A technique is right only on a note of the right pitch and onset."""
    paths, truths = render_licks(bench, amplified)
    guesses, floor = hear(paths)["played"], None if amplified else F1_FLOOR
    pairs = pair(truths, guesses)
    right = Counter(kind for note, other in pairs for kind in note.techniques & other.techniques)
    played, found = (Counter(kind for notes in lists for note in notes for kind in note.techniques)
                     for lists in (truths, guesses))
    for kind in KINDS:
        yield at_least(f"{kind}, F1", 2 * right[kind] / (played[kind] + found[kind]), floor, floor,
                       remark=f"precision {right[kind] / max(found[kind], 1):.3f}, "
                              f"recall {right[kind] / played[kind]:.3f} of {played[kind]}")
    heights = [note.bend_cents == other.bend_cents for note, other in pairs
               if note.bend_cents and other.bend_cents]
    yield at_least("bends of the right height", np.mean(heights))
    yield at_least("notes, F1", note_f1(truths, guesses))


@table
def licks(bench: Bench) -> Iterator[Row]:
    """Licks rendered on the guitar that is kept out of training."""
    return score_licks(bench, amplified=False)


@benchmark
def licks_with_effects(bench: Bench) -> Iterator[Row]:
    """The same licks, with effects and rooms."""
    return score_licks(bench, amplified=True)


def read_take(path: Path) -> list[Mark]:
    """The labels name no techniques, but they show which notes cannot have had them."""
    notes, last = [], dict[int, corpus.Note]()
    for note in corpus.read_notes(path.with_suffix(".csv")):
        before = last.get(note.string)
        possible = {"bend", "release", "vibrato"} if np.ptp(note.cents) > FLAT_CENTS else set()
        if before and note.onset - before.offset < 0.015 and note.pitch != before.pitch:
            possible |= {"slide", "hammer", "pull"}
        notes.append(Mark(note.onset, note.pitch, possible))
        last[note.string] = note
    return notes


@table
def takes(bench: Bench) -> Iterator[Row]:
    """False techniques in the takes."""
    truths, stages = [read_take(path) for path in bench.takes], hear(bench.takes)
    plain = [other.techniques for note, other in pair(truths, stages["played"])
             if not note.techniques]
    false = np.mean([bool(marks & {"bend", "release", "slide", "tremolo"}) for marks in plain])
    counts = ", ".join(f"{kind} {sum(kind in marks for marks in plain)}" for kind in KINDS)
    yield at_most(f"of {len(plain)} plainly picked notes, those given a bend, slide or tremolo",
                  false, FALSE_CEILING, FALSE_CEILING, "{:.1%}", counts)
    before, after = (note_f1(truths, stages[name]) for name in ("heard", "played"))
    yield at_most("note F1 lost to finding techniques", before - after, floor=F1_TOLERANCE,
                  form="{:.4f}")


@table
def clips(bench: Bench) -> Iterator[Row]:
    """What is found in the real electric clips."""
    paths = sorted(bench.corpus.glob("techniques/*.flac"))
    for path, notes in zip(paths, hear(paths)["played"]):
        found = Counter(kind for note in notes for kind in note.techniques)
        figure = ", ".join([f"{len(notes)} notes",
                            *(f"{kind} {count}" for kind, count in sorted(found.items()))])
        if path.stem == "bends-and-slides-g":
            holds = len(notes) <= 5 and set(found) >= {"bend", "release", "slide", "vibrato"}
            yield Row(path.stem, figure, "", holds,
                      "at most 5 notes, with a bend, release, slide and vibrato")
        else:
            yield Row(path.stem, figure)


@benchmark
def speed(bench: Bench) -> Iterator[Row]:
    """Finding the techniques of the takes."""
    what, _, figure = run_probe(bench.takes).stderr.splitlines()[-1].partition(": ")
    yield Row(what, figure)
