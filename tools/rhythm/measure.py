#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures beat finding and how readable the written rhythm is.

Needs `ninja -C build tools/rhythm/rhythm-report`. With --takes it also transcribes the corpus's
recordings, which are for measuring only."""
import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from pieces import METERS, Piece, drifting, labelled, made_up

BUILD = Path(__file__).resolve().parents[2] / "build"
TEMPO_TOLERANCE = 0.03
BEAT_TOLERANCE_SECONDS = 0.07
FLOORS = {"performances": 0.93, "with drift": 0.9, "takes, detected notes": 0.85,
          **{f"made-up {meter}": 0.9 for meter in METERS}}

Report = dict[str, Any]


def run(mode: str, pieces: list[Piece]) -> list[Report]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [piece.write(Path(folder)) for piece in pieces]
        output = subprocess.check_output([BUILD / "tools/rhythm/rhythm-report", mode, *paths])
    return [json.loads(line) for line in output.splitlines()]


def share_near(found: np.ndarray, truth: np.ndarray) -> float:
    """The share of the sparser list that lies on the other, so that half and double count."""
    few, many = sorted([found, truth], key=len)
    return float(np.mean(np.abs(few[:, None] - many).min(axis=1) < BEAT_TOLERANCE_SECONDS))


def judge(piece: Piece, report: Report) -> list[bool]:
    """Whether these are right: tempo or its half or double, tempo, beats, bar lines, metre."""
    ratio = report["tempo"] * np.mean(np.diff(piece.beats)) / 60
    close = [abs(ratio / factor - 1) <= TEMPO_TOLERANCE for factor in (1, 0.5, 2)]
    beats = np.array(report["beats"])
    bars = share_near(beats[::METERS[report["meter"]][0]], piece.beats[::METERS[piece.meter][0]])
    return [any(close), close[0], any(close) and share_near(beats, piece.beats) > 0.7,
            any(close) and bars > 0.7, report["meter"] == piece.meter]


def measure_beats(name: str, pieces: list[Piece], mode: str = "whole") -> bool:
    reports = run(mode, pieces)
    right = np.sum([judge(*pair) for pair in zip(pieces, reports)], axis=0)
    minutes = sum(piece.beats[-1] - piece.beats[0] for piece in pieces) / 60
    print(f"{name:24}{len(pieces):7}", *(f"{count:7}" for count in right),
          f"{sum(report['beats_ms'] for report in reports) / minutes:7.1f}")
    return bool(right[0] >= FLOORS.get(name, 0) * len(pieces))


def measure_reading(name: str, reports: list[Report]) -> None:
    struck = sum(report["struck"] for report in reports)
    print(f"{name:24}", *(f"{100 * sum(report[kind] for report in reports) / struck:9.1f}"
                          for kind in ("triplets", "fine", "tied", "rests", "tiny_rests")),
          f"{sum(report['swing'] > 0 for report in reports):6} of {len(reports)}")


def measure_speed(pieces: list[Piece]) -> None:
    """Joins performances of one tempo into a take of 20,000 notes."""
    parts, start = [], 0.0
    for piece in pieces:
        notes = piece.notes.copy()
        notes[:, :2] = notes[:, :2] * 0.5 / piece.beats[1] + start
        start = 2 * np.ceil(notes[:, 1].max() / 2)
        parts.append(notes)
    reports = run("whole", [Piece("long", np.concatenate(parts)[:20000], np.zeros(0))] * 5)
    print(f"20,000 notes: beats in {min(report['beats_ms'] for report in reports):.0f} ms, "
          f"the score in {min(report['score_ms'] for report in reports):.1f} ms")


def transcribed(takes: Path) -> list[Piece]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BUILD / "src/riffscribe", "transcribe", *sorted(takes.glob("*.flac")),
                        "--out-dir", folder, "--format", "csv"], check=True)
        return labelled(takes, Path(folder))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--takes", action="store_true")
    parser.add_argument("--check", action="store_true", help="fail if a figure has fallen")
    options = parser.parse_args()
    rng = np.random.default_rng(1)
    recorded = {path.stem.rsplit("_", 1)[0] for path in options.corpus.glob("takes/*.flac")}
    played = [piece for piece in labelled(options.corpus / "performances")
              if piece.name not in recorded]
    sets = {"performances": played, "with drift": [drifting(piece, rng) for piece in played]}
    sets |= {f"made-up {meter}": [made_up(meter, i) for i in range(30)] for meter in METERS}
    if options.takes:
        sets["takes, labelled notes"] = labelled(options.corpus / "takes")
        sets["takes, detected notes"] = transcribed(options.corpus / "takes")

    print(f"{'':24} pieces   tempo   exact   beats    bars   metre  ms/min")
    passed = [measure_beats(name, pieces) for name, pieces in sets.items()]
    measure_beats("with drift, live", sets["with drift"], "live")
    print(f"\n{'in 100 struck chords':24} triplets     32nds      tied     rests      tiny  swung")
    measure_reading("labelled beats", run("labelled", played))
    measure_reading("found beats", run("whole", played))
    measure_speed(played)
    return int(options.check and not all(passed))


if __name__ == "__main__":
    sys.exit(main())
