#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures techniques on rendered licks, false ones on real takes, and the labelled real clip."""
import argparse
import csv
import io
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from guitarist import Guitarist, Samples
from licks import make_lick
from studio import RATE, ROOT, corpus, effects

KINDS = ["bend", "release", "slide", "hammer", "pull", "vibrato", "tremolo"]
LICKS, LICK_SECONDS = 60, 12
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


def hear(program: Path, paths: list[Path]) -> dict[str, list[list[Mark]]]:
    """Each file's notes as they were "heard", and as "played" once techniques are found."""
    text = subprocess.run([program, *paths], check=True, stdout=subprocess.PIPE, text=True).stdout
    stages = {name: [list[Mark]() for _ in paths] for name in ("heard", "played")}
    for row in csv.DictReader(io.StringIO(text)):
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


def render_licks(folder: Path, guitar: str, amplified: bool, work: Path,
                 seed: int) -> tuple[list[Path], list[list[Mark]]]:
    samples, paths, truths = Samples(folder), [], []
    for index in range(LICKS):
        rng = np.random.default_rng([seed, index])
        notes = make_lick(LICK_SECONDS, LENGTHS, rng)
        audio = Guitarist(samples, guitar, rng).play(notes)
        if amplified:
            audio = effects.room_chain(effects.instrument_chain(audio, rng, electric=True), rng)
        paths.append(work / f"{index}.wav")
        soundfile.write(paths[-1], audio / (2 * np.abs(audio).max()), RATE)
        truths.append([Mark(note.onset, note.pitch, note.techniques, note.bend_cents)
                       for note in notes])
    return paths, truths


def report_licks(truths: list[list[Mark]], guesses: list[list[Mark]]) -> float:
    """Returns the lowest F1. A technique is right only on a note of the right pitch and onset."""
    pairs = pair(truths, guesses)
    right = Counter(kind for note, other in pairs for kind in note.techniques & other.techniques)
    played, found = (Counter(kind for notes in lists for note in notes for kind in note.techniques)
                     for lists in (truths, guesses))
    scores = [2 * right[kind] / (played[kind] + found[kind]) for kind in KINDS]
    for kind, score in zip(KINDS, scores):
        print(f"  {kind:8} F1 {score:.3f}  precision {right[kind] / max(found[kind], 1):.3f}  "
              f"recall {right[kind] / played[kind]:.3f}  of {played[kind]}")
    heights = [note.bend_cents == other.bend_cents for note, other in pairs
               if note.bend_cents and other.bend_cents]
    print(f"  height of bends right {np.mean(heights):.3f}, note F1 {note_f1(truths, guesses):.3f}")
    return min(scores)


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


def report_takes(program: Path, paths: list[Path]) -> bool:
    truths, stages = [read_take(path) for path in paths], hear(program, paths)
    plain = [other.techniques for note, other in pair(truths, stages["played"])
             if not note.techniques]
    false = np.mean([bool(marks & {"bend", "release", "slide", "tremolo"}) for marks in plain])
    before, after = (note_f1(truths, stages[name]) for name in ("heard", "played"))
    print(f"  note F1 {before:.4f} before techniques, {after:.4f} after")
    print(f"  of {len(plain)} plainly picked notes, {false:.2%} get a bend, slide or tremolo;",
          ", ".join(f"{kind} {sum(kind in marks for marks in plain)}" for kind in KINDS))
    return bool(false <= FALSE_CEILING and after >= before - F1_TOLERANCE)


def report_clip(program: Path, path: Path) -> bool:
    notes = hear(program, [path])["played"][0]
    for note in notes:
        print(f"  {note.onset:.2f} s  MIDI {note.pitch}", *sorted(note.techniques))
    found = {kind for note in notes for kind in note.techniques}
    return len(notes) <= 5 and found >= {"bend", "release", "slide", "vibrato"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--program", type=Path,
                        default=ROOT / "build/tools/techniques/technique-notes")
    parser.add_argument("--guitar", default=corpus.HELD_OUT_GUITAR)
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--check", action="store_true", help="exit with 1 under a floor")
    options = parser.parse_args()
    passed = True
    for amplified in False, True:
        print(f"Licks on {options.guitar},", "with effects and rooms" if amplified else "direct",
              flush=True)
        with tempfile.TemporaryDirectory() as work:
            paths, truths = render_licks(options.corpus, options.guitar, amplified, Path(work),
                                         options.seed)
            lowest = report_licks(truths, hear(options.program, paths)["played"])
        passed &= amplified or lowest >= F1_FLOOR
    print("Real takes", flush=True)
    passed &= report_takes(options.program, sorted(options.corpus.glob("takes/*.flac")))
    print("bends-and-slides-g.flac", flush=True)
    passed &= report_clip(options.program, options.corpus / "techniques/bends-and-slides-g.flac")
    return int(options.check and not passed)


if __name__ == "__main__":
    sys.exit(main())
