# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that tells inharmonicity where the fit cannot: data/models/stiffness.bin."""
import argparse
from pathlib import Path

import numpy as np
import torch
from scipy import ndimage
from torch import Tensor, nn
from torch.nn import functional

from lab.basics import ROOT, Array
from lab.tensor_file import pack
from lab.train.stiffness_data import CUES, CURVE, STEPS, examples

# As in src/transcribe/timbre/stiffness.h and stiffness-network.c, which checks the sizes.
LEAST_B, LOG_STEP = 4e-6, 0.125
UNITS, OUTPUTS = 64, 64

NOTES = 32000
EPOCHS, BATCH = 40, 256
WEIGHT_DECAY = 0.3
HELD_OUT_STEP = 16  # of the source notes
LEAST_PRIOR = 0.005  # or nothing would hold the network down where there are no notes
SMOOTHING_STEPS = 3.5  # the network's own curve has no finer detail


def _bumps(centres: Array, width: float) -> Tensor:
    bumps = np.exp(-0.5 * ((np.arange(STEPS) - centres[:, None]) / width) ** 2) + 1e-12
    return torch.tensor(bumps / bumps.sum(1, keepdims=True), dtype=torch.float32)


class Network(nn.Module):
    """Its outputs are a log likelihood for each step of B, how far the fit's own are added to
    them, and the log odds that the note is distorted."""

    def __init__(self) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(CUES, UNITS), nn.Linear(UNITS, UNITS)
        self.last = nn.Linear(UNITS, OUTPUTS)
        self.smooth = torch.block_diag(3 * _bumps(np.arange(STEPS), SMOOTHING_STEPS),
                                       torch.eye(OUTPUTS - STEPS))

    def forward(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        hidden = self.second(self.first(rows[:, :CUES]).relu()).relu()
        outputs = self.last(hidden) @ self.smooth
        return (outputs[:, :STEPS] + outputs[:, STEPS, None].sigmoid() * rows[:, CUES:],
                outputs[:, STEPS + 1])

    def export(self) -> bytes:
        first, second, last = (torch.vstack([layer.weight.T, layer.bias]).detach()
                               for layer in (self.first, self.second, self.last))
        return pack("RSSTIFFNESS1", [("first", first.numpy()), ("second", second.numpy()),
                                     ("last", (last @ self.smooth).numpy())])


def _prior(pitches: Array, truths: Tensor) -> Tensor:
    """How common each B is at each note's pitch. With this taken out, the network tells only what
    the sound adds."""
    counts = np.zeros((128, STEPS))
    np.add.at(counts, pitches.astype(int), truths.numpy())
    counts = ndimage.gaussian_filter(counts, 2)[pitches.astype(int)]
    return torch.tensor(counts / counts.sum(1, keepdims=True) + LEAST_PRIOR, dtype=torch.float32)


def fit(rows: Array) -> Network:
    sources, values, pitches, distorted = rows[:, :4].T
    inputs, marks = torch.tensor(rows[:, 4 + CURVE:]), torch.tensor(distorted)
    strings = torch.tensor(values > 0)[:, None]
    truths = _bumps(np.log(np.maximum(values, LEAST_B) / LEAST_B) / LOG_STEP, 0.6)
    # A synthesiser is to make every B equally likely.
    prior = torch.where(strings, _prior(pitches, truths * strings), 1 / STEPS)
    truths, prior = torch.where(strings, truths, prior), prior.log()
    held_out = torch.tensor(sources % HELD_OUT_STEP == 0)

    torch.manual_seed(1)
    network = Network()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=WEIGHT_DECAY)
    training = (~held_out).nonzero()[:, 0]
    for epoch in range(EPOCHS):
        optimiser.param_groups[0]["lr"] = 0.006 * min(1, 1.5 * (1 - epoch / EPOCHS))
        for batch in training[torch.randperm(len(training))].split(BATCH):
            optimiser.zero_grad()
            steps, odds = network(inputs[batch])
            (functional.cross_entropy(steps + prior[batch], truths[batch])
             + 0.5 * functional.binary_cross_entropy_with_logits(odds, marks[batch])).backward()
            optimiser.step()

    with torch.no_grad():
        steps, odds = network(inputs)
    for name, kind in ("clean", marks == 0), ("distorted", marks == 1):
        chosen = held_out & kind & strings[:, 0]
        print(f"{name}, held out, in nats by the pitch alone, with the fit, and with the network:",
              *(f"{functional.cross_entropy((prior + more)[chosen], truths[chosen]):.2f}"
                for more in (0, inputs[:, CUES:], steps)),
              f"({(odds[chosen] > 0).float().mean():.2f} are taken for distorted)")
    return network


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path, help="a folder for the direct playing's notes")
    options = parser.parse_args(arguments)
    torch.set_num_threads(1)
    network = fit(examples(options.corpus, options.work, NOTES, np.random.default_rng(1)))
    (ROOT / "data/models/stiffness.bin").write_bytes(network.export())
