# SPDX-License-Identifier: GPL-3.0-or-later
"""Accuracy of the whole program, by mir_eval's matching: exact pitch, onset within 50 ms.

Each limit lies just past today's figure, so that --check notices a step back.
"""
import csv
import functools
import json
import sys
from collections import Counter
from pathlib import Path
from statistics import median
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np
from mir_eval.transcription import match_notes

from lab.measure.table import ROOT, Bench, Row, run, sox

Notes = list[dict[str, Any]]

# Made with sox, which training does not use; and the most F1 that each may cost.
EFFECTS = [("overdrive", "gain -n -3 overdrive 20 20", "0.05", 0.05),
           ("reverb", "gain -6 reverb", "0.05", 0.05),
           ("a phone's band", "gain -3 sinc 250-3800", "0.05", 0.05),
           ("35 cents flat", "gain -3 speed -35c", "0.02", 0.02),
           ("35 cents sharp", "gain -3 speed 35c", "0.02", 0.02),
           ("40 dB quieter, with an offset", "gain -40 dcshift 0.05", "", 0.03)]
NOISES = {"silence": "trim 0 10",
          "white hiss": "synth 10 whitenoise vol 0.02",
          "pink hiss": "synth 10 pinknoise vol 0.2",
          "50 Hz hum": "synth 10 sine 50 synth 10 sine mix 150 vol 0.03",
          "60 Hz buzz": "synth 10 sawtooth 60 vol 0.02",
          "beeps": "synth 0.03 sine 1000 fade 0 0.03 0.025 vol 0.5 pad 0 0.47 repeat 19",
          "clicks": "synth 0.005 whitenoise vol 0.5 bandpass 2000 2q pad 0 0.395 repeat 24"}
SPEAKERS = ["en", "en-us+f3", "en+m3", "en-gb-x-rp+f2"]
SPEECH = ("The quick brown fox jumps over the lazy dog, while seven musicians argue about lunch. "
          "Could you please move the amplifier a little closer to the window? I am not sure that "
          "the microphone is on. Nobody knows why the moon looks larger near the horizon.")


class Score(NamedTuple):
    f1: float
    with_offsets: float
    right_string: float
    false_in_doubted_tenth: float


def read_csv(path: Path) -> Notes:
    with path.open() as file:
        return list(csv.DictReader(file))


def transcribe(bench: Bench, audio: list[Path], live: bool, kind: str = "csv") -> list[Notes]:
    folder = bench.new_folder("notes")
    run(bench.program, "transcribe", *audio, "--out-dir", folder, "--format", kind,
        *["--live"] * live)
    paths = [folder / f"{path.stem}.{kind}" for path in audio]
    return [read_csv(path) if kind == "csv" else json.loads(path.read_text())["notes"]
            for path in paths]


def _matches(truth: Notes, guess: Notes, speed: float, offset_ratio: Optional[float]) -> Any:
    def arrays(notes: Notes, stretch: float) -> tuple[Any, Any]:
        spans = [[float(note["onset"]), float(note["offset"])] for note in notes]
        hertz = [440 * 2 ** ((int(note["pitch"]) - 69) / 12) for note in notes]
        return np.reshape(spans, (-1, 2)) * stretch, np.array(hertz)

    return match_notes(*arrays(truth, 1), *arrays(guess, speed), offset_ratio=offset_ratio)


def score(audio: list[Path], guesses: list[Notes], speed: float = 1) -> Score:
    """Pooled over the files, whose labels lie beside them."""
    tally, doubts = Counter[str](), []
    for path, guess in zip(audio, guesses):
        truth = read_csv(path.with_suffix(".csv"))
        pairs = _matches(truth, guess, speed, None)
        tally.update(notes=len(truth) + len(guess), right=len(pairs),
                     ended=len(_matches(truth, guess, speed, 0.2)),
                     string=sum(truth[i].get("string") == str(guess[j].get("string"))
                                for i, j in pairs))
        right = {j for _, j in pairs}
        doubts += [(note.get("confidence", 1), j not in right) for j, note in enumerate(guess)]
    false = [is_false for _, is_false in sorted(doubts, key=lambda doubt: doubt[0])]
    return Score(2 * tally["right"] / tally["notes"], 2 * tally["ended"] / tally["notes"],
                 tally["string"] / max(tally["right"], 1),
                 sum(false[:len(false) // 10]) / max(sum(false), 1))


def at_least(what: str, figure: float, target: str, floor: float) -> Row:
    return Row(what, f"{figure:.3f}", target, figure >= floor)


@functools.cache
def _clean(bench: Bench, live: bool) -> list[Notes]:
    return transcribe(bench, bench.takes, live, "csv" if live else "json")


def takes(bench: Bench) -> Iterator[Row]:
    def part(*words: str) -> float:
        chosen = [(path, notes) for path, notes in zip(bench.takes, _clean(bench, False))
                  if any(word in path.name for word in words)]
        return score([path for path, _ in chosen], [notes for _, notes in chosen]).f1

    final, live = (score(bench.takes, _clean(bench, live)) for live in (False, True))
    delay = median(float(note["known_at"]) - float(note["onset"])
                   for notes in _clean(bench, True) for note in notes)
    yield at_least("note F1, final", final.f1, "0.92", 0.92)
    yield at_least("players 01 and 04 alone", part("01_", "04_"), "0.90", 0.925)
    yield at_least("solos alone", part("_solo"), "", 0.91)
    yield at_least("comping alone", part("_comp"), "", 0.91)
    yield at_least("with offsets", final.with_offsets, "0.82", 0.82)
    yield at_least("right string", final.right_string, "0.80", 0.9)
    yield at_least("share of the false notes in the least confident tenth",
                   final.false_in_doubted_tenth, "0.5", 0.5)
    yield at_least("note F1, live", live.f1, "0.90", 0.905)
    yield at_least("with offsets, live", live.with_offsets, "", 0.785)
    yield at_least("right string, live", live.right_string, "0.68", 0.79)
    yield Row("median delay, live", f"{1000 * delay:.0f} ms", "80 ms", delay <= 0.08)


def electric(bench: Bench) -> Iterator[Row]:
    folder = bench.new_folder("electric")
    run(sys.executable, ROOT / "tools/detector/held_out.py", bench.corpus, folder)
    for name, what, target, floor in (
            ("sixteenths", "sixteenths at 180 BPM with repeated notes", "0.97", 0.97),
            ("licks", "licks with bends, slides and slurs", "0.97", 0.96),
            ("solos", "solos of real players", "0.97", 0.95),
            ("comping", "comping of real players", "", 0.945),
            ("strums", "strums, muted riffs and arpeggios", "", 0.97)):
        audio = sorted(folder.glob(f"held-out/{name}/*.wav"))
        final, live = (score(audio, transcribe(bench, audio, live)).f1 for live in (False, True))
        yield Row(what, f"{final:.3f} (live {live:.3f})", target, final >= floor)


def effects(bench: Bench) -> Iterator[Row]:
    folder = bench.new_folder("effects")
    changed = [folder / f"{take.stem}.wav" for take in bench.takes]
    for what, effect, target, limit in EFFECTS:
        for take, path in zip(bench.takes, changed):
            sox(take, path, *effect.split())
        cents = float(effect.split()[-1][:-1]) if "speed" in effect else 0
        final, live = (score(bench.takes, _clean(bench, live)).f1
                       - score(bench.takes, transcribe(bench, changed, live), 2**(cents / 1200)).f1
                       for live in (False, True))
        yield Row(f"F1 lost to {what}", f"{final:.3f} (live {live:.3f})", target, final <= limit)


def _talk_in_a_room(folder: Path) -> Path:
    for speaker in SPEAKERS:
        run("espeak-ng", "-v", speaker, "-w", folder / f"{speaker}.wav", SPEECH)
    sox(*(folder / f"{speaker}.wav" for speaker in SPEAKERS), folder / "dry.wav", "gain", -6)
    sox("-n", "-r", 22050, folder / "room.wav", "synth", 60, "brownnoise", "vol", 0.01)
    sox("-m", folder / "dry.wav", folder / "room.wav", "-b", 16, folder / "talk.wav")
    return folder / "talk.wav"


def negatives(bench: Bench) -> Iterator[Row]:
    folder = bench.new_folder("negatives")
    noises = [folder / f"noise-{index}.wav" for index in range(len(NOISES))]
    for path, effect in zip(noises, NOISES.values()):
        sox("-n", "-r", 44100, "-b", 16, path, *effect.split())
    for what, audio, most in ((", ".join(NOISES), noises, 0),
                              ("a minute of speech and room noise", [_talk_in_a_room(folder)], 3)):
        final, live = (sum(map(len, transcribe(bench, audio, live))) for live in (False, True))
        yield Row(f"notes in {what}", f"{final} (live {live})", str(most), final <= most)
