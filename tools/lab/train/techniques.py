# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that tells picks, slurs, slides and bends apart.

It learns from rendered licks, and from the training takes as far as their labels tell: a note on
another string, or after a gap, was picked, and one that joins on without a gap was not.
"""
import argparse
import struct
import subprocess
from pathlib import Path
from typing import Iterator, NamedTuple

import numpy as np
import torch
from numpy.random import Generator

from lab import corpus
from lab.basics import RATE, ROOT, Array
from lab.programs import probe
from lab.render import effects
from lab.licks.guitarist import Guitarist
from lab.licks.rig import instrument_chain, room_chain
from lab.licks.lines import Note, make_lick
from lab.render.voices import Bank, sampled
from lab.tensor_file import pack

# As in src/transcribe/techniques/techniques-junction.h and techniques-network.c, which checks them.
FEATURES, FIRST_UNITS, SECOND_UNITS, LAST_UNITS = 248, 160, 64, 16
PICKED, SLURRED, SLID, BENT = np.eye(4)
LOOK_BACK = 0.08  # seconds before a junction, where the first note's pitch is taken

ELECTRIC = ["gretsch", "stratocaster", "epiphone", "archtop-pickup"]
ACOUSTIC = ["archtop-mic", "classical", "iowa-acoustic", "martin-steel"]
CLIP_SECONDS = 12
LENGTHS = [1] * 14 + [2, 2, 3, 4, 6]
CLIPS_PER_SHARD = 250
TAKES_PER_SHARD = 30
PICKED_GAP, JOINED_GAP = 0.015, 0.007  # in the takes' labels
LABEL_LAG = 0.005
EPOCHS, BATCH = 20, 512


class Example(NamedTuple):
    seconds: float
    from_pitch: float
    to_pitch: float
    kinds: Array  # those that it may be


def slide_examples(before: Note, note: Note, rng: Generator) -> Iterator[Example]:
    """The detector may put the arrival anywhere in the slide, or hear a fret on the way."""
    first = max(before.frets_crossed[0], note.onset - 0.08)
    for seconds in note.onset + rng.uniform(0, 0.015), rng.uniform(first - 0.005, note.onset):
        source = before.pitch_at(seconds - LOOK_BACK) if rng.random() < 0.7 else before.pitch
        yield Example(seconds, source, note.pitch, SLID)
    if rng.random() < 0.4:
        seconds = rng.choice(before.frets_crossed)
        plain = seconds == before.frets_crossed[0] and note.onset - seconds > 0.03
        yield Example(seconds, before.pitch, round(before.pitch_at(seconds + 0.008)),
                      SLID + SLURRED if plain else SLID)


def inner_examples(note: Note, rng: Generator) -> Iterator[Example]:
    """False onsets within a note, mostly where its pitch moves."""
    moving = np.abs(np.gradient(note.cents)) + 0.1
    moving[(note.times < 0.06) | (note.times > note.offset - note.onset - 0.06)] = 0
    for age in rng.choice(note.times, 3 if note.bend_cents else 1, p=moving / moving.sum()):
        seconds = note.onset + age
        yield Example(seconds, note.pitch_at(seconds - LOOK_BACK),
                      round(note.pitch_at(seconds + rng.uniform(0, 0.06))), BENT)


def lick_examples(notes: list[Note], rng: Generator) -> Iterator[Example]:
    for before, note in zip(notes, notes[1:]):
        if "slide" in note.techniques:
            yield from slide_examples(before, note, rng)
        elif note.onset - before.offset < 0.15:
            yield Example(note.onset, before.pitch_at(note.onset - LOOK_BACK),
                          round(note.pitch_at(note.onset)), SLURRED if note.legato else PICKED)
        if note.offset - note.onset > 0.3 and not note.strokes and not note.frets_crossed:
            yield from inner_examples(note, rng)
        for seconds in note.strokes[1:4]:
            yield Example(seconds, note.pitch, note.pitch, PICKED)


def rendered_clip(bank: Bank, rng: Generator) -> tuple[Array, list[Example]]:
    guitar = str(rng.choice(ELECTRIC if rng.random() < 0.65 else ACOUSTIC))
    notes = make_lick(CLIP_SECONDS, LENGTHS, rng)
    audio = Guitarist(bank, guitar, rng).play(notes)
    if rng.random() < 0.2:  # other strings ring under the line
        under = Guitarist(bank, guitar, rng).play(make_lick(CLIP_SECONDS, [6, 9], rng))
        effects.mix_in(audio, under * effects.gain(rng.uniform(-14, 0)), rng.random())
    if rng.random() < 0.75:
        audio = room_chain(instrument_chain(audio, rng, guitar in ELECTRIC), rng)
    return audio, list(lick_examples(notes, rng))


def take_clip(path: Path, rng: Generator) -> tuple[Array, list[Example]]:
    """A real take, a little faster or slower."""
    audio, shift = corpus.read_audio(path, 2 * RATE), rng.uniform(-3, 5)
    speed = 2 ** (shift / 12)
    audio = np.interp(np.arange(0, len(audio), 2 * speed), np.arange(len(audio)), audio)
    notes, examples = corpus.read_notes(path.with_suffix(".csv")), []
    for index, note in enumerate(notes):
        for before in notes[max(index - 6, 0):index]:
            gap = note.onset - before.offset
            if (not -0.12 < gap < 0.12 or abs(note.pitch - before.pitch) > 7
                    or note.onset - before.onset < 0.05):
                continue
            if before.string != note.string or gap > PICKED_GAP:
                kinds = PICKED
            elif gap < JOINED_GAP and note.pitch != before.pitch and "solo" in path.name:
                kinds = SLURRED + SLID
            else:
                continue
            tuning = shift + float(np.median(note.cents)) / 100
            if "solo" in path.name or rng.random() < 0.15:
                examples.append(Example((note.onset - LABEL_LAG) / speed, before.pitch + tuning,
                                        note.pitch + tuning, kinds))
    return instrument_chain(audio, rng, electric=rng.random() < 0.3), examples


def describe(program: "subprocess.Popen[bytes]", audio: Array, examples: list[Example],
             rng: Generator) -> Array:
    """Rows of features and kinds, with onsets as far out as the detector's are."""
    assert program.stdin and program.stdout
    hiss = rng.standard_normal(len(audio)) * audio.std()
    audio = audio + hiss * effects.gain(rng.uniform(-80, -32))
    junctions = np.array([example[:3] for example in examples]).reshape(-1, 3)
    junctions[:, 0] += rng.standard_t(5, len(examples)).clip(-4, 4) * 0.006
    junctions[:, 1:] = 440 * 2 ** ((junctions[:, 1:] - 69) / 12)
    program.stdin.write(struct.pack("2I", len(audio), len(examples))
                        + audio.astype(np.float32).tobytes() + junctions.tobytes())
    program.stdin.flush()
    features = np.frombuffer(program.stdout.read(4 * FEATURES * len(examples)), np.float32)
    return np.hstack([features.reshape(-1, FEATURES),
                      np.reshape([example.kinds for example in examples], (-1, 4))])


def make_shard(folder: Path, bank: Bank, rng: Generator) -> Array:
    takes = corpus.take_paths(folder, held_out=False)
    features = probe("techniques/junction-features")
    with subprocess.Popen([features], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as program:
        rows = [describe(program, *rendered_clip(bank, rng), rng)
                for _ in range(CLIPS_PER_SHARD)]
        rows += [describe(program, *take_clip(takes[index % len(takes)], rng), rng)
                 for index in range(TAKES_PER_SHARD)]
    return np.vstack(rows).astype(np.float16)


def fit(rows: Array) -> bytes:
    """Returns the weights file, with the scaling of the inputs folded into the first."""
    inputs, kinds = torch.from_numpy(rows.astype(np.float32)).split([FEATURES, 4], 1)
    mean, spread = inputs.mean(0), inputs.std(0)
    inputs = (inputs - mean) / spread
    layers = [torch.nn.Linear(*shape) for shape in
              ((FEATURES, FIRST_UNITS), (FIRST_UNITS, SECOND_UNITS), (SECOND_UNITS, 4))]
    network = torch.nn.Sequential(layers[0], torch.nn.ReLU(), layers[1], torch.nn.ReLU(), layers[2])
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.15)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, 0.006, total_steps=EPOCHS * -(-len(rows) // BATCH), pct_start=0.1)
    for epoch in range(EPOCHS):
        right = 0.0
        for batch in torch.randperm(len(rows)).split(BATCH):
            chances = (network(inputs[batch]).softmax(1) * kinds[batch]).sum(1)
            optimiser.zero_grad()
            (-(chances + 0.01).log().mean()).backward()  # a wrong label costs only so much
            optimiser.step()
            schedule.step()
            right += float((chances > 0.5).sum())
        print(f"epoch {epoch + 1}: {right / len(rows):.3f} of {len(rows)} junctions right")
    with torch.no_grad():
        layers[0].weight /= spread
        layers[0].bias -= layers[0].weight @ mean
        first, second, last = (torch.vstack([layer.weight.T, layer.bias]) for layer in layers)
    tensors = {"first": first, "second": second,
               "last": torch.nn.functional.pad(last, (0, LAST_UNITS - 4))}
    return pack("RSJUNCTION1", [(name, values.numpy()) for name, values in tensors.items()])


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="keeps the features between runs")
    parser.add_argument("--shards", type=int, default=24)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--output", type=Path, default=ROOT / "data/models/junctions.bin")
    options = parser.parse_args(arguments)
    options.work.mkdir(parents=True, exist_ok=True)
    bank = Bank(sampled(options.corpus, held_out=False), options.work / "samples")
    paths = [options.work / f"junctions-{options.seed}-{i}.npy" for i in range(options.shards)]
    for index, path in enumerate(paths):
        if not path.exists():
            rng = np.random.default_rng([options.seed, index])
            np.save(path, make_shard(options.corpus, bank, rng))
    torch.manual_seed(options.seed)
    torch.set_num_threads(1)
    options.output.write_bytes(fit(np.vstack([np.load(path) for path in paths])))
