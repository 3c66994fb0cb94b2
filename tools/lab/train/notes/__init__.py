# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the note network and then its review: notes.bin and review.bin in data/models.

Run it again to go on after an interruption.
"""
import argparse
from pathlib import Path

import numpy as np

from lab.basics import ROOT
from lab.train.notes import candidates, fit, model, review
from lab.train.notes.clips import Kind, Shards
from lab.train.notes.schedule import Schedule
from lab.train.notes.teacher import Teacher

CHUG_SHARDS = 14


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="tools/train notes", description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a folder for clips and checkpoints")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--length", type=float, default=1, help="under 1, shortens it for a trial")
    parser.add_argument("--output", type=Path, default=ROOT / "data/models", help="a folder")
    parser.add_argument("--render", action="store_true",
                        help="only render the clips, ahead of a run on another core")
    options = parser.parse_args(arguments)
    teacher, schedule = Teacher(options.work / "teacher"), Schedule(options.length)
    shards = Shards(options.corpus, options.work, teacher, options.seed)
    counts = {Kind.SHARD: schedule.count_shards(schedule.steps, False),
              Kind.LONE: schedule.count_shards(schedule.steps, True), Kind.CHUGS: CHUG_SHARDS}
    every_shard = [(index, kind) for kind, count in counts.items() for index in range(count)]
    if options.render:
        for shard in every_shard:
            shards.get(*shard)
        return
    start = model.grow(teacher.weights(), np.random.default_rng(options.seed))
    weights = options.work / "notes.bin"
    weights.write_bytes(fit.fit(start, shards, options.work, schedule, options.seed))
    examples = [example for shard in every_shard
                for example in candidates.of_shard(shards, *shard, weights)]
    reviewer = review.fit(examples, np.random.default_rng(options.seed), options.length)
    # The review reads the note network's insides, so the two files change together.
    (options.output / "notes.bin").write_bytes(weights.read_bytes())
    (options.output / "review.bin").write_bytes(reviewer.export())
