# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that tells notes from overtones, on chords and lines that it renders."""
import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from lab import corpus
from lab.basics import RATE, Array
from lab.corpus import Note
from lab.programs import probe
from lab.render import effects, noises
from lab.render.chords import QUALITIES, Keyboard, shapes
from lab.render.player import Player
from lab.render.voices import Bank, sampled
from lab.tensor_file import pack

# As in src/dsp/chroma.h and chroma.c, which check them on loading.
SAMPLES, LOWEST, PITCHES, INPUTS, HIDDEN = 4096, 28, 64, 217, 32
GUITARS = ("archtop-mic", "archtop-pickup", "classical", "epiphone", "gretsch", "iowa-acoustic",
           "martin-steel", "stratocaster")
GUITAR_QUALITIES = [*QUALITIES, *["maj", "min"] * 8]
KEYBOARD_QUALITIES = [*QUALITIES, *["maj", "min", "dim", "aug"] * 3]
CLIPS_PER_RUN, BATCH = 1000, 1024
LEAD = 1024  # samples before a clip, in which its filters settle

Clip = tuple[Array, list[int]]


def guitar_pitches(rng: Generator) -> list[int]:
    kind = rng.random()
    if kind < 0.15:
        return [int(rng.integers(33, 86))]
    if kind < 0.22:
        return list(rng.choice(np.arange(40, 80), rng.integers(2, 5), replace=False))
    if kind < 0.55:
        root = int(rng.triangular(31, 40, 60))
        return [root, root + 7, root + 12][:rng.integers(2, 4)]
    choices = shapes(int(rng.integers(12)), rng.choice(GUITAR_QUALITIES))
    shape = np.array(choices[int(len(choices) * rng.random() ** 2)]) - rng.choice([0, 0, 0, 1, 2])
    return list(shape[int(rng.random() < 0.2):])


def keyboard_pitches(rng: Generator) -> list[int]:
    lowest = int(rng.integers(43, 76))
    if rng.random() < 0.15:
        return [lowest + int(rng.integers(-12, 12))]
    intervals = QUALITIES[rng.choice(KEYBOARD_QUALITIES)]
    bass = rng.choice(intervals)
    pitches = [lowest + (interval - bass) % 12 for interval in intervals]
    return pitches + [lowest - 12] * (rng.random() < 0.15)


def background(rng: Generator) -> Array:
    """Hiss and mains hum, each from inaudible to a fifth of the playing."""
    hum = noises.hum(LEAD + SAMPLES, rng) * (rng.random() < 0.3)
    return sum(part * effects.gain(rng.uniform(-60, -14))
               for part in (noises.hiss(LEAD + SAMPLES, rng), hum))


def record(sound: Array, rng: Generator) -> Array:
    """The end of a sound, through a random loudspeaker and microphone."""
    sound = effects.butterworth(effects.equalise(sound, rng, 3, 2), 2, rng.uniform(30, 170),
                                "highpass")
    return effects.butterworth(sound, 2, rng.uniform(1500, 7000), "lowpass")[-SAMPLES:]


def play_keyboard(pitches: list[int], age: float, rng: Generator) -> Array:
    keyboard, detuning = Keyboard(rng), rng.normal(0, 0.06)
    times = np.arange(-LEAD, SAMPLES) / RATE + age
    return sum(keyboard.play(pitch + detuning + rng.normal(0, 0.04), times - rng.uniform(0, 0.03),
                             rng) * np.exp(rng.normal(0, 0.45)) for pitch in pitches)


def play_guitar(player: Player, pitches: list[int], age: float, rng: Generator) -> Array:
    is_chord, first = len(pitches) > 3, LEAD / RATE + 0.05
    seconds = first + age + SAMPLES / RATE
    attack = "mute" if not is_chord and age < 0.1 and rng.random() < 0.5 else "pick"
    # A strum may barely reach its last strings.
    levels = -rng.uniform(0, 15) * is_chord * np.linspace(0, 1, len(pitches)) ** 2
    notes = [Note(first + rng.uniform(0, 0.03), seconds + 0.1, int(pitch), string=6 - index,
                  attack=attack, decibels=level)
             for index, (pitch, level) in enumerate(zip(pitches, levels))]
    sound = player.play(notes, seconds)[-LEAD - SAMPLES:]
    if rng.random() < (0.12 if is_chord else 0.75):
        heavy = not is_chord and rng.random() < 0.5
        return (effects.high_gain if heavy else effects.overdrive)(sound, rng)
    return sound


def render(bank: Bank, guitars: tuple[str, ...], rng: Generator) -> Clip:
    age = rng.choice([-0.04, 0.1, 1.2]) * rng.random()  # of the notes, when the clip starts
    kind = rng.random()
    if kind < 0.06:
        return record(background(rng), rng), []
    if kind < 0.3:
        pitches = keyboard_pitches(rng)
        sound = play_keyboard(pitches, age, rng)
    else:
        pitches = guitar_pitches(rng)
        guitar = rng.choice(guitars)
        player = Player(bank, guitar, rng, plain=guitar == corpus.HELD_OUT_GUITAR)
        sound = play_guitar(player, pitches, age, rng)
    return record(sound / (sound.std() + 1e-9) + background(rng), rng), pitches


def excerpts(path: Path, rng: Generator) -> list[Clip]:
    """Pieces of a real recording, with the notes that fill the middle of each."""
    audio, notes = corpus.read_audio(path, RATE), corpus.read_notes(path.with_suffix(".csv"))
    clips = []
    for first in range(0, len(audio) - SAMPLES, SAMPLES // 2):
        start, end = first / RATE + 0.07, (first + SAMPLES) / RATE - 0.07
        clips.append((record(audio[max(0, first - LEAD):first + SAMPLES], rng),
                      [note.pitch for note in notes
                       if min(note.offset, end) - max(note.onset, start) > 0.02]))
    return clips


def examples(clips: list[Clip]) -> Tensor:
    """A row for each pitch that is judged: whether it was played, the pitch, and the inputs."""
    stream = np.stack([sound for sound, _ in clips]).astype(np.float32).tobytes()
    output = subprocess.check_output([probe("harmony/chroma-features")], input=stream)
    rows = np.frombuffer(output, np.float32).reshape(-1, 2 + INPUTS).copy()
    rows[:, 0] = [int(pitch) in clips[int(clip)][1] for clip, pitch in rows[:, :2].tolist()]
    return torch.from_numpy(rows).half()


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.peaks = nn.Linear(INPUTS, HIDDEN, bias=False)
        # A pitch's own bias is a smooth curve, so that no one pitch of the samples stands out.
        self.curve = torch.cos(torch.outer(torch.linspace(0, np.pi, PITCHES), torch.arange(5.0)))
        self.pitches = nn.Parameter(torch.zeros(5, HIDDEN))
        self.second = nn.Linear(HIDDEN, HIDDEN)
        self.verdict = nn.Linear(HIDDEN, 1)

    def loss(self, rows: Tensor) -> Tensor:
        hidden = self.peaks(rows[:, 2:]) + self.curve[rows[:, 1].long() - LOWEST] @ self.pitches
        verdicts = self.verdict(self.second(hidden.relu()).relu())[:, 0]
        return functional.binary_cross_entropy_with_logits(verdicts, rows[:, 0])

    def export(self) -> bytes:
        layers = [("peaks", self.peaks.weight.T), ("pitches", self.curve @ self.pitches),
                  ("second", torch.vstack([self.second.weight.T, self.second.bias])),
                  ("verdict", torch.vstack([self.verdict.weight.T, self.verdict.bias]))]
        return pack("RSCHROMA1", [(name, values.detach().numpy()) for name, values in layers])


def rendered(folder: Path, held_out: bool, count: int, rng: Generator) -> list[Tensor]:
    guitars = (corpus.HELD_OUT_GUITAR,) if held_out else GUITARS
    with tempfile.TemporaryDirectory() as cache:
        bank = Bank(sampled(folder, held_out), Path(cache))
        return [examples([render(bank, guitars, rng) for _ in range(CLIPS_PER_RUN)])
                for _ in range(0, count, CLIPS_PER_RUN)]


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--clips", type=int, default=50000)
    parser.add_argument("--epochs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    torch.set_num_threads(1)
    torch.manual_seed(options.seed)
    rng = np.random.default_rng(options.seed)

    rows = torch.cat([*rendered(options.corpus, False, options.clips, rng),
                      *(examples(excerpts(path, rng))
                        for path in corpus.take_paths(options.corpus, held_out=False))])
    network = Network()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.01)
    for epoch in range(options.epochs):
        optimiser.param_groups[0]["lr"] = 0.01 * (1 - epoch / options.epochs) ** 1.5
        for batch in torch.randperm(len(rows)).split(BATCH):
            optimiser.zero_grad()
            network.loss(rows[batch].float()).backward()
            optimiser.step()
    options.out.write_bytes(network.export())
    [held_out] = rendered(options.corpus, True, CLIPS_PER_RUN, rng)
    print(f"nats a pitch: {network.loss(rows[::50].float()):.3f} in training,",
          f"{network.loss(held_out.float()):.3f} with a guitar kept out")
