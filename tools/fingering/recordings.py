# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound to go with labelled performances, so that timbre can be measured on their true notes."""
import csv
import functools
import shutil
import subprocess
from pathlib import Path

import numpy as np

import performances

RATE = 16000
RELEASE_SECONDS = 0.03


@functools.cache
def read_audio(path: Path) -> np.ndarray:
    command = ["sox", "-V1", str(path), "-t", "f32", "-r", str(RATE), "-c", "1", "-"]
    return np.frombuffer(subprocess.check_output(command), np.float32)


def lay_out(labels: Path, audio: np.ndarray, folder: Path) -> Path:
    """Puts the two where fingering-measure looks for them."""
    audio.astype(np.float32).tofile(folder / (labels.name + ".f32"))
    return Path(shutil.copy(labels, folder))


def on_stratocaster(corpus: Path, labels: Path) -> np.ndarray:
    """Each note as it was sampled on that very string and fret, or else on the nearest fret."""
    rows = [row for row in csv.DictReader((corpus / "samples/index.csv").read_text().splitlines())
            if row["guitar"] == "stratocaster"]
    strings, pitches, cents = (np.array([float(row[name] or 0) for row in rows])
                               for name in ("string", "pitch", "cents"))
    notes, rng = performances.read(labels), np.random.default_rng(1)
    audio = np.zeros(int((notes[:, performances.OFFSET].max() + 1) * RATE))
    for onset, offset, pitch, string in notes:
        distances = 100 * abs(strings - string) + abs(pitches - pitch)
        index = np.argmin(distances + rng.random(len(rows)))
        sample = read_audio(corpus / "samples" / rows[index]["path"])
        times = np.arange(0, offset - onset + RELEASE_SECONDS, 1 / RATE)
        speed = 2 ** ((pitch - pitches[index] - cents[index] / 100) / 12)
        sound = np.interp(times * RATE * speed, np.arange(len(sample)), sample, right=0)
        fade = np.minimum(times[::-1] / RELEASE_SECONDS, 1)
        audio[int(max(onset, 0) * RATE):][:len(times)] += sound * fade * rng.uniform(0.5, 1)
    return audio
