# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the note network, data/models/notes.bin. Run it again to go on after an interruption."""
import argparse
from pathlib import Path

import numpy as np

from lab.basics import ROOT
from lab.train.notes import fit, model
from lab.train.notes.clips import Shards
from lab.train.notes.teacher import Teacher

STEPS = 8500


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="tools/train notes", description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a folder for clips and checkpoints")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=STEPS, help="before the closing ones")
    parser.add_argument("--output", type=Path, default=ROOT / "data/models/notes.bin")
    parser.add_argument("--render", action="store_true",
                        help="only render the clips, ahead of a run on another core")
    options = parser.parse_args(arguments)
    teacher = Teacher(options.work / "teacher")
    shards = Shards(options.corpus, options.work, teacher, options.seed)
    if options.render:
        for steps, lone in (options.steps, False), (fit.count_closing_steps(options.steps), True):
            for index in range(fit.count_shards(steps)):
                shards.get(index, lone)
        return
    start = model.grow(teacher.weights(), np.random.default_rng(options.seed))
    options.output.write_bytes(fit.fit(start, shards, options.work, options.steps, options.seed))
