#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the program's chords and keys on the corpus, and on chords that it renders."""
import argparse
import csv
import itertools
import json
import subprocess
import sys
import tempfile
import wave
from collections.abc import Hashable, Sequence
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np

import scores
import sounds
from scores import Chord, Take

PROGRAM = Path(__file__).resolve().parents[2] / "build/src/riffscribe"
ROOTS = "C C# D D# E F F# G G# A A# B".split()

# What was counted, how many were right and out of how many, and the fewest that --check allows.
Figure = tuple[str, float, float, float]


def transcribe(paths: list[Path], *options: str) -> list[Take]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, "transcribe", *paths, "--out-dir", folder, "--format", "json",
                        *options], check=True)
        return [json.loads(Path(folder, path.stem + ".json").read_text()) for path in paths]


def read_index(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def single_chords(corpus: Path, folder: str) -> list[tuple[Chord, Chord]]:
    rows = [row for row in read_index(corpus / "chords/index.csv")
            if row["path"].startswith(folder)]
    takes = transcribe([corpus / "chords" / row["path"] for row in rows])
    return [(scores.longest(take), Chord.parse(row["chord"])) for take, row in zip(takes, rows)]


def in_order(found: Sequence[Hashable], played: Sequence[Hashable]) -> int:
    return sum(block.size for block in SequenceMatcher(None, found, played).get_matching_blocks())


def measure_chords(corpus: Path) -> list[Figure]:
    keyboard, guitar, power = (single_chords(corpus, name)
                               for name in ("keyboard", "guitar", "power"))
    found = [Chord.parse(name)
             for name in scores.names(transcribe([corpus / "chords/progression.flac"])[0])]
    played = [Chord.parse(line.split()[2])
              for line in (corpus / "chords/progression.lab").read_text().splitlines()]
    most = max(len(found), len(played))
    return [
        ("keyboard triads, with inversions", sum(a == b for a, b in keyboard),
         len(keyboard), 140),
        ("strummed chords", sum(a.triad() == b.triad() for a, b in guitar), len(guitar), 92),
        ("power chords", sum(a.triad() == b.triad() for a, b in power), len(power), 27),
        ("progression, in order",
         in_order([a.triad() for a in found], [b.triad() for b in played]), most, 9),
        ("progression, with inversions", in_order(found, played), most, 9)]


def measure_takes(corpus: Path) -> list[Figure]:
    rows = read_index(corpus / "takes/index.csv")
    comps, solos = ([row for row in rows if kind in row["name"]] for kind in ("_comp", "_solo"))

    def hear(chosen: list[dict[str, str]], *options: str) -> list[Take]:
        return transcribe([corpus / f"takes/{row['name']}.flac" for row in chosen], *options)

    def agree(takes: list[Take]) -> np.ndarray:
        return np.sum([scores.agreement(take, corpus / f"takes/{row['name']}.lab")
                       for take, row in zip(takes, comps)], axis=0)

    def keys(takes: list[Take], chosen: list[dict[str, str]]) -> tuple[int, int]:
        return sum(scores.has_key(take, row["key"]) for take, row in zip(takes, chosen)), len(takes)

    comp_takes, solo_takes = hear(comps), hear(solos)
    whole, live = agree(comp_takes), agree(hear(comps, "--live"))
    return [
        ("comping, seconds of right root and major or minor", whole[0], whole[2], 140),
        ("comping, seconds of right root", whole[1], whole[2], 144),
        ("comping live, seconds of right root and major or minor", live[0], live[2], 123),
        ("solos, seconds without a chord name",
         sum((1 - scores.named_share(take)) * take["duration"] for take in solo_takes),
         sum(take["duration"] for take in solo_takes), 198),
        ("keys of comping", *keys(comp_takes, comps), 6),
        ("keys of solos", *keys(solo_takes, solos), 2)]


def export(notes: Path) -> Take:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([PROGRAM, "export", notes, "-o", Path(folder, "take.json")], check=True)
        take: Take = json.loads(Path(folder, "take.json").read_text())
    return take


def measure_performances(corpus: Path) -> list[Figure]:
    """From the labelled notes of many more players and pieces, without sound."""
    folder = corpus / "performances"
    rows = read_index(folder / "index.csv")
    takes = {row["name"]: export(folder / f"{row['name']}.csv") for row in rows}
    seconds = np.sum([scores.agreement(take, folder / f"{name}.lab") for name, take in takes.items()
                      if "_comp" in name and (folder / f"{name}.lab").exists()], axis=0)

    def keys(kind: str) -> tuple[int, int]:
        right = [scores.has_key(takes[row["name"]], row["key"]) for row in rows
                 if kind in row["name"]]
        return sum(right), len(right)

    return [
        ("performances, seconds of right root and major or minor", seconds[0], seconds[2],
         0.68 * seconds[2]),
        ("performances, seconds of right root", seconds[1], seconds[2], 0.845 * seconds[2]),
        ("keys of comping performances", *keys("_comp"), 91),
        ("keys of solo performances", *keys("_solo"), 66)]


def strum(guitar: sounds.Guitar, label: str, path: Path, rng: np.random.Generator) -> None:
    root, quality = label.split(":")
    shapes = sounds.shapes(ROOTS.index(root), quality)
    times = np.arange(2 * sounds.RATE) / sounds.RATE - 0.05
    gap = rng.uniform(0.005, 0.03)
    sound = sum(guitar.play(pitch, times - index * gap, rng)
                for index, pitch in enumerate(shapes[rng.integers(len(shapes))]))
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, sounds.RATE, 0, "NONE", ""))
        file.writeframes((sound / np.abs(sound).max() * 16000).astype("<i2").tobytes())


def measure_types(corpus: Path) -> list[Figure]:
    guitar, rng = sounds.Guitar(corpus, sounds.HELD_OUT_GUITAR), np.random.default_rng(1)
    labels = [":".join(pair) for pair in itertools.product(ROOTS, sounds.QUALITIES)]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.wav") for index in range(len(labels))]
        for label, path in zip(labels, paths):
            strum(guitar, label, path, rng)
        right = sum(scores.longest(take).sound() == Chord.parse(label).sound()
                    for take, label in zip(transcribe(paths), labels))
    return [("every type on every root, rendered", right, len(labels), 187)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--check", action="store_true", help="fail when a figure has fallen")
    options = parser.parse_args()
    fallen = False
    for measure in measure_chords, measure_takes, measure_performances, measure_types:
        for name, right, total, floor in measure(options.corpus):
            print(f"{name:56} {right:4.0f} of {total:3.0f}  {right / total:.3f}",
                  *["UNDER ITS FLOOR"] * int(right < floor))
            fallen |= right < floor
    return int(options.check and fallen)


if __name__ == "__main__":
    sys.exit(main())
