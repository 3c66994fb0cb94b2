#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures strings and frets, on performances and recordings that are kept out of training.

Needs `ninja -C build tools/fingering/fingering-measure`."""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from mir_eval.transcription import match_notes

import performances
import recordings

BUILD = Path(__file__).resolve().parents[2] / "build"
FLOORS = {"true pitches": 0.85, "true pitches, live": 0.73, "Stratocaster, with timbre": 0.96,
          "takes": 0.9, "takes, live": 0.73}


def share(mode: str, paths: list[Path]) -> float:
    output = subprocess.check_output([BUILD / "tools/fingering/fingering-measure", mode, *paths])
    notes, count, _ = np.loadtxt(output.splitlines(), ndmin=2).sum(axis=0)
    return float(count / notes)


def share_heard(takes: list[Path], *options: str) -> float:
    """Of the notes that the program heard rightly, those on the right string."""
    right = []
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BUILD / "src/riffscribe", "transcribe", *takes, "--out-dir", folder,
                        "--format", "csv", *options], check=True)
        for take in takes:
            truth = performances.read(take.with_suffix(".csv"))
            found = performances.read(Path(folder, take.stem + ".csv"))
            pairs = match_notes(truth[:, :2], 2 ** (truth[:, performances.PITCH] / 12),
                                found[:, :2], 2 ** (found[:, performances.PITCH] / 12),
                                offset_ratio=None)
            right += [truth[i, performances.STRING] == found[j, performances.STRING]
                      for i, j in pairs]
    return float(np.mean(right))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--check", action="store_true", help="fail when a figure has fallen")
    options = parser.parse_args()
    held_out = performances.split(options.corpus, None)[1]
    takes = sorted(options.corpus.glob("takes/*.flac"))
    with tempfile.TemporaryDirectory() as folder:
        rendered = [recordings.lay_out(path, recordings.on_stratocaster(options.corpus, path),
                                       Path(folder)) for path in held_out]
        figures = {"true pitches": share("whole", held_out),
                   "true pitches, live": share("live", held_out),
                   "Stratocaster, with timbre": share("whole", rendered),
                   "takes": share_heard(takes), "takes, live": share_heard(takes, "--live")}
    for name, figure in figures.items():
        print(f"right string, {name:26} {figure:.3f}",
              *["UNDER ITS FLOOR"] * (figure < FLOORS[name]))
    print(f"corrections for 100 notes: {100 - 100 * figures['true pitches']:.1f} one by one,",
          f"{100 * share('follow', held_out):.1f} with the phrase following,",
          f"{100 * share('near', held_out):.1f} with \"near fret\" too")
    return int(options.check and any(figures[name] < floor for name, floor in FLOORS.items()))


if __name__ == "__main__":
    sys.exit(main())
