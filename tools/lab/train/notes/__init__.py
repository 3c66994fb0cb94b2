# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the note network, data/models/notes.bin. Run it again to go on after an interruption."""
import argparse
from pathlib import Path

import numpy as np

from lab.basics import ROOT
from lab.train.notes import fit, model
from lab.train.notes.clips import Shards
from lab.train.notes.schedule import Schedule
from lab.train.notes.teacher import Teacher


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="tools/train notes", description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a folder for clips and checkpoints")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--length", type=float, default=1, help="under 1, shortens it for a trial")
    parser.add_argument("--output", type=Path, default=ROOT / "data/models/notes.bin")
    parser.add_argument("--render", action="store_true",
                        help="only render the clips, ahead of a run on another core")
    options = parser.parse_args(arguments)
    teacher = Teacher(options.work / "teacher")
    shards = Shards(options.corpus, options.work, teacher, options.seed)
    schedule = Schedule(options.length)
    if options.render:
        for lone in False, True:
            for index in range(schedule.count_shards(schedule.steps, lone)):
                shards.get(index, lone)
        return
    start = model.grow(teacher.weights(), np.random.default_rng(options.seed))
    options.output.write_bytes(fit.fit(start, shards, options.work, schedule, options.seed))
