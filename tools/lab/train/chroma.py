#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that tells notes from overtones, on chords and lines that it renders."""
import argparse
import subprocess
import sys
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from scipy.signal import lfilter
from torch import Tensor, nn
from torch.nn import functional

import sounds

sys.path.append(str(Path(__file__).resolve().parents[1] / "fingering"))
from tensor_file import pack  # noqa: E402

# As in src/dsp/chroma.h and chroma.c, which check them on loading.
SAMPLES, LOWEST, PITCHES, INPUTS, HIDDEN = 4096, 28, 64, 217, 32
GUITARS = ("archtop-mic", "archtop-pickup", "classical", "epiphone", "gretsch", "iowa-acoustic",
           "martin-steel", "stratocaster")
GUITAR_QUALITIES = [*sounds.QUALITIES, *["maj", "min"] * 8]
KEYBOARD_QUALITIES = [*sounds.QUALITIES, *["maj", "min", "dim", "aug"] * 3]
CLIPS_PER_RUN, BATCH = 1000, 1024

Clip = tuple[np.ndarray, list[int]]


def guitar_pitches(rng: Generator) -> list[int]:
    kind = rng.random()
    if kind < 0.15:
        return [int(rng.integers(33, 86))]
    if kind < 0.22:
        return list(rng.choice(np.arange(40, 80), rng.integers(2, 5), replace=False))
    if kind < 0.55:
        root = int(rng.triangular(31, 40, 60))
        return [root, root + 7, root + 12][:rng.integers(2, 4)]
    choices = sounds.shapes(int(rng.integers(12)), rng.choice(GUITAR_QUALITIES))
    shape = np.array(choices[int(len(choices) * rng.random() ** 2)]) - rng.choice([0, 0, 0, 1, 2])
    return list(shape[int(rng.random() < 0.2):])


def keyboard_pitches(rng: Generator) -> list[int]:
    lowest = int(rng.integers(43, 76))
    if rng.random() < 0.15:
        return [lowest + int(rng.integers(-12, 12))]
    intervals = sounds.QUALITIES[rng.choice(KEYBOARD_QUALITIES)]
    bass = rng.choice(intervals)
    pitches = [lowest + (interval - bass) % 12 for interval in intervals]
    return pitches + [lowest - 12] * (rng.random() < 0.15)


def background(times: np.ndarray, rng: Generator) -> np.ndarray:
    """Hiss, rumble and mains hum, each from inaudible to a fifth of the playing."""
    hiss = rng.normal(0, 1, SAMPLES)
    rumble = lfilter([0.2], [1, -0.98], hiss[::-1])
    hertz = rng.choice([50, 60]) + rng.normal(0, 0.05)
    pitch = 69 + 12 * np.log2(hertz / 440)
    hum = rng.random() < 0.3 and sounds.Keyboard(rng).play(pitch, times, rng)
    return sum(part * 10 ** rng.uniform(-3, -0.7) for part in (hiss, rumble, 14 * hum))


def render(guitars: list[sounds.Guitar], rng: Generator) -> Clip:
    times = np.arange(SAMPLES) / sounds.RATE + rng.choice([-0.04, 0.1, 1.2]) * rng.random()
    kind = rng.random()
    if kind < 0.06:
        return sounds.equalise(background(times, rng), rng), []
    keyboard = kind < 0.3
    voice = sounds.Keyboard(rng) if keyboard else guitars[rng.integers(len(guitars))]
    pitches = keyboard_pitches(rng) if keyboard else guitar_pitches(rng)
    detuning = rng.normal(0, 0.06)
    notes = [voice.play(pitch + detuning + rng.normal(0, 0.04), times - rng.uniform(0, 0.03), rng)
             for pitch in pitches]
    # A strum may barely reach its last strings.
    levels = np.exp(rng.normal(0, 0.45, len(notes))
                    - (len(notes) > 3) * rng.uniform(0, 1.8) * np.linspace(0, 1, len(notes)) ** 2)
    sound = sum(level * note / (note.std() + 1e-5) for level, note in zip(levels, notes))
    if not keyboard and len(pitches) < 4 and times[0] < 0.1 and rng.random() < 0.5:
        sound = sounds.mute(sound, times, rng)
    if not keyboard and rng.random() < (0.75 if len(pitches) < 4 else 0.12):
        gain = 10 ** rng.uniform(0.2, 2.3 if len(pitches) < 4 else 1)
        sound = sounds.overdrive(sounds.equalise(sound, rng), gain, rng)
    return sounds.equalise(sound / (np.std(sound) + 1e-9) + background(times, rng), rng), pitches


def excerpts(path: Path, rng: Generator) -> list[Clip]:
    """Pieces of a real recording, with the notes that fill the middle of each."""
    audio = sounds.read_audio(path)
    notes = np.loadtxt(path.with_suffix(".csv"), delimiter=",", skiprows=1, usecols=range(3))
    clips = []
    for first in range(0, len(audio) - SAMPLES, SAMPLES // 2):
        start, end = first / sounds.RATE + 0.07, (first + SAMPLES) / sounds.RATE - 0.07
        overlaps = np.minimum(notes[:, 1], end) - np.maximum(notes[:, 0], start)
        clips.append((sounds.equalise(audio[first:first + SAMPLES], rng),
                      [int(pitch) for pitch in notes[overlaps > 0.02, 2]]))
    return clips


def examples(program: Path, clips: list[Clip]) -> Tensor:
    """A row for each pitch that is judged: whether it was played, the pitch, and the inputs."""
    stream = np.stack([sound for sound, _ in clips]).astype(np.float32).tobytes()
    output = subprocess.check_output([str(program)], input=stream)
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
        return pack("RSCHROMA1", [
            ("peaks", self.peaks.weight.T), ("pitches", self.curve @ self.pitches),
            ("second", torch.vstack([self.second.weight.T, self.second.bias])),
            ("verdict", torch.vstack([self.verdict.weight.T, self.verdict.bias]))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--features", type=Path, default="build/tools/harmony/chroma-features")
    parser.add_argument("--clips", type=int, default=50000)
    parser.add_argument("--epochs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(options.seed)
    rng = np.random.default_rng(options.seed)

    def make(guitars: list[sounds.Guitar]) -> Tensor:
        return examples(options.features, [render(guitars, rng) for _ in range(CLIPS_PER_RUN)])

    guitars = [sounds.Guitar(options.corpus, name) for name in GUITARS]
    rows = torch.cat([*(make(guitars) for _ in range(options.clips // CLIPS_PER_RUN)),
                      *(examples(options.features, excerpts(path, rng))
                        for path in sorted(options.corpus.glob("training-takes/*.flac")))])
    network = Network()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.01)
    for epoch in range(options.epochs):
        optimiser.param_groups[0]["lr"] = 0.01 * (1 - epoch / options.epochs) ** 1.5
        for batch in torch.randperm(len(rows)).split(BATCH):
            optimiser.zero_grad()
            network.loss(rows[batch].float()).backward()
            optimiser.step()
    options.out.write_bytes(network.export())
    held_out = make([sounds.Guitar(options.corpus, sounds.HELD_OUT_GUITAR)])
    print(f"nats a pitch: {network.loss(rows[::50].float()):.3f} in training,",
          f"{network.loss(held_out.float()):.3f} with a guitar kept out")


if __name__ == "__main__":
    main()
