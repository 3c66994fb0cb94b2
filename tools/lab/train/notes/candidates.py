# SPDX-License-Identifier: GPL-3.0-or-later
"""What the review learns from: the note network's candidates in each clip, and which are notes."""
import hashlib
import pickle
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lab import programs
from lab.basics import Array
from lab.train.notes.clips import TARGET_SCALE, Kind, Shards
from lab.train.notes.model import OUTPUTS
from lab.train.notes.shipped import BINS, VIEWS

FEATURES = 81
CANDIDATE = np.dtype([("frame", np.int64), ("row", np.int32), ("features", np.float32, FEATURES)],
                     align=True)
TOLERANCE_FRAMES = 3.1  # 50 ms
CUT_OFF_FRAMES = 6  # at a clip's end, where too little of a note is heard
UNJUDGED = -1


class Example(NamedTuple):
    frames: Array
    rows: Array
    features: Array
    labels: Array  # 1 for a note, 0 for none, or UNJUDGED


def find(weights: Path, instruments: Array, spectra: Array) -> list[Array]:
    """The candidates of each clip, from its spectra as [clip, frame, value]."""
    clips = np.hstack([instruments[:, None], spectra.reshape(len(spectra), -1)])
    output = subprocess.check_output(
        [programs.probe("notes/candidates"), weights, str(spectra.shape[1])], input=clips.tobytes())
    found, place = [], 0
    while place < len(output):
        count = int(np.frombuffer(output, np.uint32, 1, place)[0])
        found.append(np.frombuffer(output, CANDIDATE, count, place + 4))
        place += 4 + found[-1].nbytes
    return found


def label(candidates: Array, stored: Array) -> Example:
    """Gives each note to its strongest candidate. `stored` has the clip's onset targets."""
    known = np.pad(np.where(stored <= TARGET_SCALE, stored, 0).astype("f"), ((1, 1), (0, 0)))
    before, at, after = known[:-2], known[1:-1], known[2:]
    notes = np.nonzero((at == TARGET_SCALE) & (at > before))
    onsets = notes[0] + (after - before)[notes] / (before + at + after)[notes]
    frames, rows = candidates["frame"], candidates["row"]
    distances = np.where(rows[:, None] == notes[1], abs(frames[:, None] - onsets), np.inf)
    unknown = stored[np.clip(frames, 0, len(stored) - 1), rows] > TARGET_SCALE
    labels = np.where(unknown, UNJUDGED, 0).astype(np.int8)
    for index in np.argsort(-candidates["features"][:, 0]):
        if distances[index].min(initial=np.inf) <= TOLERANCE_FRAMES:
            labels[index] = 1
            distances[:, distances[index].argmin()] = np.inf
    labels[frames >= len(stored) - CUT_OFF_FRAMES] = UNJUDGED
    return Example(frames.astype(np.int16), rows.astype(np.int16),
                   candidates["features"].astype(np.float16), labels)


def of_shard(shards: Shards, index: int, kind: Kind, weights: Path) -> list[Example]:
    """Keeps them in the shards' folder, apart from those of other weights."""
    name = hashlib.sha256(weights.read_bytes()).hexdigest()[:12]
    path = shards.work / f"candidates-{name}" / f"{int(kind)}-{index:04}"
    if not path.exists():
        clips = shards.get(index, kind)
        found = find(weights, clips["instrument"], clips["rows"][..., :BINS * VIEWS])
        examples = [label(candidates, rows[:, BINS * VIEWS::OUTPUTS])
                    for candidates, rows in zip(found, clips["rows"]) if len(candidates)]
        path.parent.mkdir(exist_ok=True)
        path.with_suffix(".part").write_bytes(pickle.dumps(examples))
        path.with_suffix(".part").rename(path)
    return pickle.loads(path.read_bytes())
