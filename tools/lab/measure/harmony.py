# SPDX-License-Identifier: GPL-3.0-or-later
"""The program's chords and keys on the corpus, and on chords that are rendered for the purpose."""
import csv
import itertools
import json
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import Optional

import numpy as np
import soundfile

from lab.basics import RATE, Array
from lab.corpus import HELD_OUT_GUITAR, Note
from lab.measure import chord_scores as scores
from lab.measure.chord_scores import Chord, Take
from lab.measure.table import Bench, Row, at_least, table
from lab.programs import run
from lab.render.chords import QUALITIES, shapes
from lab.render.player import Player
from lab.render.voices import Bank, sampled

ROOTS = "C C# D D# E F F# G G# A A# B".split()
STRUM_SECONDS = 2

Index = list[dict[str, str]]


def _transcribe(bench: Bench, paths: list[Path], *options: str) -> list[Take]:
    folder = bench.new_folder("harmony")
    run(bench.program, "transcribe", *paths, "--out-dir", folder, "--format", "json", *options)
    return [json.loads((folder / f"{path.stem}.json").read_text()) for path in paths]


def _read_index(folder: Path) -> Index:
    return list(csv.DictReader((folder / "index.csv").read_text().splitlines()))


def _count(what: str, right: int, total: int, floor: int, target: Optional[int] = None) -> Row:
    return Row(what, f"{right} of {total}", str(target or ""), right >= floor, str(floor))


def _single_chords(bench: Bench, kind: str) -> list[tuple[Chord, Chord]]:
    """What was heard and what was played."""
    folder = bench.corpus / "chords"
    rows = [row for row in _read_index(folder) if row["path"].startswith(kind)]
    takes = _transcribe(bench, [folder / row["path"] for row in rows])
    return [(scores.longest(take), Chord.parse(row["chord"])) for take, row in zip(takes, rows)]


def _in_order(found: Sequence[Hashable], played: Sequence[Hashable]) -> int:
    return sum(block.size for block in SequenceMatcher(None, found, played).get_matching_blocks())


def _keys(what: str, takes: list[Take], rows: Index, floor: int) -> Row:
    right = sum(scores.has_key(take, row["key"]) for take, row in zip(takes, rows))
    return _count(what, right, len(rows), floor)


def _agreement(takes: list[Take], rows: Index, folder: Path) -> Array:
    """The shares of time with the lead sheet's root and third, and with its root."""
    sheets = [folder / f"{row['name']}.lab" for row in rows]
    seconds = np.sum([scores.agreement(take, sheet) for take, sheet in zip(takes, sheets)
                      if sheet.exists()], axis=0)
    return seconds[:2] / seconds[2]


def _comps_and_solos(folder: Path) -> list[Index]:
    return [[row for row in _read_index(folder) if kind in row["name"]]
            for kind in ("_comp", "_solo")]


@table
def chords(bench: Bench) -> Iterator[Row]:
    """Recorded chords."""
    pairs = _single_chords(bench, "keyboard")
    yield _count("keyboard triads: root, quality and inversion",
                 sum(heard == played for heard, played in pairs), len(pairs), 140)
    for kind, what, floor in (("guitar", "strummed chords: root and major or minor", 92),
                              ("power", "distorted power chords", 27)):
        pairs = _single_chords(bench, kind)
        yield _count(what, sum(heard.triad() == played.triad() for heard, played in pairs),
                     len(pairs), floor)

    path = bench.corpus / "chords/progression.flac"
    found = [Chord.parse(name) for name in scores.names(_transcribe(bench, [path])[0])]
    sheet = [Chord.parse(line.split()[2])
             for line in path.with_suffix(".lab").read_text().splitlines()]
    most = max(len(found), len(sheet))
    yield _count("a progression's chords, in order",
                 _in_order([chord.triad() for chord in found], [chord.triad() for chord in sheet]),
                 most, 9)
    yield _count("the same, with their inversions", _in_order(found, sheet), most, 9)


@table
def takes(bench: Bench) -> Iterator[Row]:
    """Chords and keys of the takes."""
    folder = bench.corpus / "takes"
    comps, solos = _comps_and_solos(folder)

    def hear(rows: Index, *options: str) -> list[Take]:
        return _transcribe(bench, [folder / f"{row['name']}.flac" for row in rows], *options)

    comp_takes, solo_takes = hear(comps), hear(solos)
    third, root = _agreement(comp_takes, comps, folder)
    yield at_least("comping: time with the right root and major or minor", third, floor=0.82)
    yield at_least("the same, live", _agreement(hear(comps, "--live"), comps, folder)[0],
                   floor=0.72)
    yield at_least("comping: time with the right root", root, floor=0.845)
    named = np.average([scores.named_share(take) for take in solo_takes],
                       weights=[take["duration"] for take in solo_takes])
    yield at_least("solos: time without a chord name", 1 - named, floor=0.88)
    yield _keys("keys of comping", comp_takes, comps, 6)
    yield _keys("keys of solos", solo_takes, solos, 2)


@table
def performances(bench: Bench) -> Iterator[Row]:
    """Chords and keys from the labelled notes of the performances, without sound."""
    folder, out = bench.corpus / "performances", bench.new_folder("harmony") / "take.json"
    comps, solos = _comps_and_solos(folder)

    def export(row: dict[str, str]) -> Take:
        run(bench.program, "export", folder / f"{row['name']}.csv", "-o", out)
        return json.loads(out.read_text())

    comp_takes = [export(row) for row in comps]
    third, root = _agreement(comp_takes, comps, folder)
    yield at_least("comping: time with the right root and major or minor", third, floor=0.68)
    yield at_least("comping: time with the right root", root, floor=0.845)
    yield _keys("keys of comping", comp_takes, comps, 91)
    yield _keys("keys of solos", [export(row) for row in solos], solos, 66)


@table
def types(bench: Bench) -> Iterator[Row]:
    """Chords strummed in playable shapes on the sampled guitar that is kept out of training."""
    bank = Bank(sampled(bench.corpus, held_out=True), bench.new_folder("held-out-bank"))
    rng, folder = np.random.default_rng(1), bench.new_folder("chord-types")
    played: dict[Path, Chord] = {}
    for (root, name), quality in itertools.product(enumerate(ROOTS), QUALITIES):
        choices, gap = shapes(root, quality), rng.uniform(0.005, 0.03)
        notes = [Note(0.05 + index * gap, STRUM_SECONDS, pitch, string=6 - index)
                 for index, pitch in enumerate(choices[rng.integers(len(choices))])]
        sound = Player(bank, HELD_OUT_GUITAR, rng, plain=True).play(notes, STRUM_SECONDS)
        path = folder / f"{len(played)}.wav"
        soundfile.write(path, 0.5 * sound / abs(sound).max(), RATE)
        played[path] = Chord.parse(f"{name}:{quality}")
    right = sum(scores.longest(take).sound() == chord.sound()
                for take, chord in zip(_transcribe(bench, list(played)), played.values()))
    yield _count("every type on every root", right, len(played), 187)
