# SPDX-License-Identifier: GPL-3.0-or-later
"""How many notes are put on the string that they were played on."""
import csv
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import numpy as np
import soundfile
from mir_eval.transcription import match_notes

from lab.corpus import read_audio
from lab.measure.table import Bench, Row, at_least, at_most, table
from lab.programs import probe, run
from lab.render.amplifier import CAPTURE_RATE, amplify
from lab.train.fingering_data import split

Notes = list[dict[str, str]]

# The options for each of the corpus's fretboards, and its floors after the lesson, the same live,
# and with no lesson.
FRETBOARDS: dict[str, tuple[list[str], float, float, float]] = {
    "nylon": ([], 0.95, 0.87, 0.85), "pedroza": ([], 0.92, 0.87, 0.85),
    "bass": (["--tuning", "bass"], 0.89, 0.85, 0.85)}


def read_rows(path: Path) -> Notes:
    return list(csv.DictReader(path.read_text().splitlines()))


def transcribe(bench: Bench, audio: list[Path], *options: object) -> list[Notes]:
    folder = bench.new_folder("fingering")
    run(bench.program, "transcribe", *audio, "--out-dir", folder, "--format", "csv",
        *options)
    return [read_rows(folder / f"{path.stem}.csv") for path in audio]


def _same_string(truths: list[Notes], guesses: list[Notes]) -> float:
    """Of the notes that agree in pitch and onset, the share that also agree in string."""
    def arrays(notes: Notes) -> tuple[np.ndarray, np.ndarray]:
        return (np.array([[float(note["onset"]), float(note["offset"])] for note in notes]),
                np.array([2 ** (int(note["pitch"]) / 12) for note in notes]))

    return float(np.mean([
        truth[i]["string"] == guess[j]["string"]
        for truth, guess in zip(truths, guesses) if truth and guess
        for i, j in match_notes(*arrays(truth), *arrays(guess), offset_ratio=None)
        if truth[i]["string"]]))


def _right_strings(bench: Bench, audio: list[Path], *options: object) -> float:
    return _same_string([read_rows(path.with_suffix(".csv")) for path in audio],
                        transcribe(bench, audio, *options))


@table
def recordings(bench: Bench) -> Iterator[Row]:
    """Right strings in real playing, with no lesson."""
    electric = sorted(bench.corpus.glob("electric/*.flac"))
    yield at_least("takes", _right_strings(bench, bench.takes), floor=0.93)
    yield at_least("takes, live", _right_strings(bench, bench.takes, "--live"), 0.88, 0.92)
    yield at_least("electric riffs", _right_strings(bench, electric), 0.8, 0.78)
    yield at_least("bass lines", _right_strings(bench, sorted(bench.corpus.glob("bass/*.flac")),
                                                "--tuning", "bass"), floor=0.92)


@table
def lessons(bench: Bench) -> Iterator[Row]:
    """Right strings in phrases at random positions, on three instruments."""
    for name, (tuning, *floors) in FRETBOARDS.items():
        lesson, guitar = bench.corpus / f"lessons/{name}.flac", bench.work / f"{name}.json"
        # The nylon guitar's open strings were not recorded, so its lesson is not the usual one.
        labels = ["--notes", lesson.with_suffix(".csv")] if name == "nylon" else []
        run(bench.program, "learn", lesson, *labels, *tuning, "-o", guitar)
        audio = [bench.corpus / f"fretboards/{name}.flac"]
        ways = [("after its lesson", ["--guitar", str(guitar)], 0.95),
                ("after its lesson, live", ["--guitar", str(guitar), "--live"], 0.87),
                ("with no lesson", tuning, 0.85)]
        for (what, options, target), floor in zip(ways, floors):
            yield at_least(f"{name}, {what}", _right_strings(bench, audio, *options), target, floor)


def _captured_pairs(bench: Bench) -> tuple[list[Path], list[Path]]:
    """Each direct recording, and its copy through one of the captures in turn."""
    direct = sorted(bench.corpus.glob("world/measure/direct/*.flac"))
    captures = sorted(bench.corpus.glob("world/measure/captures/*.json"))
    folder = bench.new_folder("captured")
    for path, capture in zip(direct, cycle(captures)):
        dry = read_audio(path, CAPTURE_RATE)
        wet = amplify(dry / (2 * abs(dry).max()), capture, knob=0.7)
        soundfile.write(folder / f"{path.stem}.wav", wet / (2 * abs(wet).max()), CAPTURE_RATE)
    return direct, [folder / f"{path.stem}.wav" for path in direct]


@table
def amplifiers(bench: Bench) -> Iterator[Row]:
    """Notes on the same string in direct playing and in its copy through an amplifier."""
    direct = sorted(bench.corpus.glob("world/measure/pairs/marshall*.direct.flac"))
    amplified = [path.with_name(path.name.replace(".direct.", ".amp.")) for path in direct]
    yield at_least("high gain", _same_string(transcribe(bench, direct),
                                             transcribe(bench, amplified)), 0.9, 0.55)
    if not bench.check:
        direct, amplified = _captured_pairs(bench)
        yield at_least("captured amplifiers", _same_string(transcribe(bench, direct),
                                                           transcribe(bench, amplified)), 0.9)


@table
def performances(bench: Bench) -> Iterator[Row]:
    """Held-out performances, fingered from their true pitches without sound."""
    def share(mode: str) -> float:
        output = run(probe("fingering/fingering-measure"), mode, *split(bench.corpus, None)[1])
        notes, count = np.loadtxt(output.splitlines(), ndmin=2).sum(axis=0)
        return float(count / notes)

    whole = share("whole")
    yield at_least("right strings", whole, floor=0.85)
    yield at_least("right strings, live", share("live"), floor=0.73)
    if not bench.check:
        yield at_most("corrections in 100 notes, one by one", 100 - 100 * whole, form="{:.1f}")
        yield at_most("with the phrase following each", 100 * share("follow"), form="{:.1f}")
        yield at_most("with “near fret” too", 100 * share("near"), form="{:.1f}")
