# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains the network that finds downbeats, once without each player and once with all."""
from typing import Optional

import numpy as np
import torch
from torch import nn

from lab.basics import Array
from lab.measure.rhythm_pieces import (SAME_TEMPO, Piece, from_random_note, made_up,
                                       some_seconds)
from lab.train.rhythm.features import INPUTS, LAYERS, NOBODY, PLACES, WIDTH, Network, features

STEPS, BATCH, EIGHTHS = 300, 20, 64
UNLABELLED = -100


def label(piece: Piece, rows: Array) -> Optional[tuple[Array, Array]]:
    """The input of the best track that has the right tempo, and each eighth's place in two bars."""
    right = rows[np.abs(rows[:, 2] / piece.tempo - 1) < SAME_TEMPO]
    if len(right) == 0:
        return None
    track = right[right[:, 0] == right[right[:, 1].argmax(), 0]]
    bar_seconds = piece.bars[1] - piece.bars[0]
    ahead = 8 * (track[:, 3] - piece.bars[0]) / bar_seconds - np.arange(len(track))
    first = round(float(np.median(ahead)))
    if np.mean(np.abs(ahead - first) < 0.3) < 0.8:
        return None
    return track[:, 4:], (first + np.arange(len(track))) % PLACES


class Downbeats(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.input = nn.Conv1d(INPUTS, WIDTH, 1)
        self.layers = nn.ModuleList(nn.Conv1d(WIDTH, WIDTH, 3, padding=1 << i, dilation=1 << i)
                                    for i in range(LAYERS))
        self.output = nn.Conv1d(WIDTH, PLACES, 1)

    def forward(self, eighths: torch.Tensor) -> torch.Tensor:
        hidden = self.input(nn.functional.dropout1d(eighths, 0.1)).relu()
        for layer in self.layers:
            hidden = hidden + layer(nn.functional.dropout1d(hidden, 0.25)).relu()
        return self.output(hidden).log_softmax(1)

    def tensors(self) -> Network:
        def matrix(layer: nn.Conv1d) -> Array:
            weights = layer.weight.permute(2, 1, 0).flatten(0, 1)
            return torch.cat([weights, layer.bias[None]]).detach().numpy()

        return [("input", matrix(self.input)),
                ("layers", np.concatenate([matrix(layer) for layer in self.layers])),
                ("output", matrix(self.output))]


def loss_of(odds: torch.Tensor, places: torch.Tensor) -> torch.Tensor:
    """For each eighth's place in two bars and in one, and for the votes of four bars together."""
    in_bar = odds.view(BATCH, 2, 8, EIGHTHS).logsumexp(1)
    known = places != UNLABELLED
    votes = in_bar.gather(1, (places[:, None] + torch.arange(8)[:, None]) % 8) * known[:, None]
    together = (0.15 * votes.view(BATCH, 8, -1, 32).sum(3)).log_softmax(1)
    return (nn.functional.nll_loss(odds, places) - votes[:, 0].sum() / known.sum()
            - together[:, 0].mean())


def fit(examples: list[tuple[Array, Array]]) -> Network:
    torch.manual_seed(0)
    inputs = torch.tensor(np.concatenate([np.pad(x, ((0, 8), (0, 0))) for x, _ in examples]))
    places = torch.tensor(np.concatenate([np.pad(y, (0, 8), constant_values=UNLABELLED)
                                          for _, y in examples]))
    network = Downbeats()
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.01, total_steps=STEPS)
    for _ in range(STEPS):
        rows = torch.randint(len(places) - EIGHTHS, (BATCH, 1)) + torch.arange(EIGHTHS)
        optimiser.zero_grad()
        loss_of(network(inputs[rows].transpose(1, 2)), places[rows]).backward()
        optimiser.step()
        schedule.step()
    return network.tensors()


def gather(played: list[Piece]) -> list[tuple[str, tuple[Array, Array]]]:
    """Most pieces start at a random note, so that the first note tells nothing."""
    rng = np.random.default_rng(1)
    pieces = [from_random_note(piece, rng) for piece in played]
    pieces += [some_seconds(piece, rng, 12) for piece in played]
    pieces += [from_random_note(made_up("4/4", rng), rng) for _ in range(120)]
    examples = map(label, pieces, features("eighths", pieces, 4 + INPUTS))
    return [(piece.player, example) for piece, example in zip(pieces, examples) if example]


def train(played: list[Piece]) -> dict[str, Network]:
    """By the player who is left out."""
    torch.set_num_threads(1)
    examples = gather(played)
    return {left_out: fit([example for player, example in examples if player != left_out])
            for left_out in [*sorted({piece.player for piece in played}), NOBODY]}
