# SPDX-License-Identifier: GPL-3.0-or-later
"""The beats, bars, chords and key of backings that have drums."""
import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from lab import corpus
from lab.basics import RATE, Array
from lab.measure import chord_scores
from lab.measure.chord_scores import Take
from lab.measure.rhythm_pieces import NEAR_SECONDS, SAME_TEMPO
from lab.measure.table import Bench, Row, at_least, at_most, table
from lab.programs import run
from lab.render import band, soundfonts
from lab.render.effects import gain
from lab.render.voices import Bank

SHARE = "{:.2f}"
RIGHT_SHARE = 0.8  # of a piece's beats or bar lines
SOFT_DECIBELS = -6
LONGEST_CUT_SECONDS = 3


class Mix(NamedTuple):
    path: Path
    tempo: float
    cut_seconds: float  # from its start, which was a bar line


def _transcribe(bench: Bench, paths: list[Path]) -> list[Take]:
    folder = bench.new_folder("drums")
    run(bench.program, "transcribe", *paths, "--out-dir", folder, "--format", "json")
    return [json.loads((folder / f"{path.stem}.json").read_text()) for path in paths]


def _beats(take: Take) -> Array:
    return np.array(take["grid"]["beats"])


def _tempo(take: Take) -> float:
    """0 without beats."""
    found = take["grid"]["source"] == "detected" and not take["grid"].get("freely")
    return float(found * 60 / np.diff(_beats(take)).mean())


def _judge(mix: Mix, take: Take) -> list[bool]:
    """Whether it has the right tempo and metre; the right beats too; and the right bar lines."""
    def lie_on(times: Array, period: float) -> bool:
        off = (times + mix.cut_seconds + period / 2) % period - period / 2
        return bool(np.mean(abs(off) <= NEAR_SECONDS) >= RIGHT_SHARE)

    grid, beats = take["grid"], _beats(take)
    counted = abs(_tempo(take) / mix.tempo - 1) < SAME_TEMPO and grid["meter"] == "4/4"
    return [counted, counted and lie_on(beats, 60 / mix.tempo),
            counted and lie_on(beats[grid["first_downbeat"] % 4::4], 240 / mix.tempo)]


def _mix(bench: Bench, bank: Bank, row: dict[str, str], soft: bool, seed: int) -> Mix:
    rng, tempo = np.random.default_rng(seed), float(row["tempo"])
    guitar = corpus.read_audio(bench.corpus / f"takes/{row['name']}.flac", RATE)
    drums = band.drums(bank, len(guitar), rng, tempo)
    audio = guitar + drums * gain(soft * SOFT_DECIBELS) * guitar.std() / drums.std()
    cut = int(soft * rng.uniform(0, LONGEST_CUT_SECONDS) * RATE)
    path = bench.new_folder("drums") / f"{seed}.wav"
    soundfile.write(path, 0.5 * audio[cut:] / abs(audio).max(), RATE)
    return Mix(path, tempo, cut / RATE)


@table
def rendered(bench: Bench) -> Iterator[Row]:
    """The takes, with drums rendered at their tempo."""
    bank = Bank(soundfonts.drum_hits(soundfonts.RECORDED_KITS), bench.new_folder("kits"))
    rows = list(csv.DictReader((bench.corpus / "takes/index.csv").read_text().splitlines()))
    mixes = [_mix(bench, bank, row, soft, 2 * number + soft)
             for soft in (False, True) for number, row in enumerate(rows)]
    takes = _transcribe(bench, [mix.path for mix in mixes])
    tempo, beats, bars = np.mean([_judge(mix, take) for mix, take in zip(mixes, takes)], axis=0)
    yield at_least("right tempo and metre", tempo, floor=0.85, form=SHARE)
    yield at_least("right beats", beats, floor=0.85, form=SHARE)
    yield at_least("right bars", bars, 0.8, 0.7, SHARE)

    comps = [(row, take) for row, take in zip(rows, takes) if "_comp" in row["name"]]
    sheets = [bench.corpus / f"takes/{row['name']}.lab" for row, _ in comps]
    seconds = np.sum([chord_scores.agreement(take, sheet)
                      for (_, take), sheet in zip(comps, sheets) if sheet.exists()], axis=0)
    yield at_least("comping with the lead sheet's root and third", seconds[0] / seconds[2],
                   floor=0.7, form=SHARE)
    yield at_least("comping in the right key",
                   np.mean([chord_scores.has_key(take, row["key"]) for row, take in comps]),
                   floor=0.7, form=SHARE)


@table
def backings(bench: Bench) -> Iterator[Row]:
    """Real drums and bass, whose beats nobody has labelled."""
    paths = sorted(bench.corpus.glob("world/measure/backing/*"))
    halves = []
    for path in paths:
        audio = corpus.read_audio(path, RATE)
        halves.append(bench.new_folder("drums") / f"half-{path.stem}.wav")
        soundfile.write(halves[-1], audio[len(audio) // 2:], RATE)
    takes = _transcribe(bench, paths)
    yield at_least("one idea, with beats",
                   np.mean([len(take["ideas"]) == 1 and _tempo(take) > 0 for take in takes]),
                   1, 1, SHARE, ", ".join(f"{_tempo(take):.0f}" for take in takes))
    lengths = [np.diff(_beats(take)) for take in takes]
    yield at_most("the largest departure of a beat from its piece's median length",
                  max(abs(each / np.median(each) - 1).max() for each in lengths), floor=0.05,
                  form="{:.1%}")
    same = []
    for whole, half in zip(takes, _transcribe(bench, halves)):
        later = _beats(half) + whole["duration"] - half["duration"]
        near = abs(later[:, None] - _beats(whole)).min(axis=1) <= NEAR_SECONDS
        same.append(abs(_tempo(half) - _tempo(whole)) < SAME_TEMPO * _tempo(whole)
                    and near.mean() >= RIGHT_SHARE)
    yield at_least("the same beats from the second half alone", np.mean(same), floor=0.8,
                   form=SHARE)
