#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains a fingering network on the corpus's performances, with the program's own features."""
import argparse
import subprocess
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from lab.programs import probe
from lab.tensor_file import pack
from lab.train import fingering_data as performances

# As in src/transcribe/fingering/fingering-features.h and fingering-network.h, which check them on
# loading.
NOTE_FEATURES, NOTE_ROWS, PLACE_ROWS, MOVE_FEATURES, MOVE_ROWS = 22, 177, 32, 11, 906
INPUTS, UNITS, HIDDEN = 32, 48, 32
STRINGS = 6

BATCH, LENGTH = 32, 64
DROPOUT = 0.15
WEIGHT_DECAY = 0.3
CAMPFIRE_TAKES = 30


class Network(nn.Module):
    def __init__(self, live: bool) -> None:
        super().__init__()
        self.directions = 1 if live else 2
        self.notes = nn.Parameter(0.2 * torch.randn(NOTE_ROWS, INPUTS))
        self.moves = nn.Parameter(0.05 * torch.randn(MOVE_ROWS, HIDDEN))
        self.memory = nn.GRU(INPUTS, UNITS, batch_first=True, bidirectional=not live)
        self.output = nn.Linear(self.directions * UNITS, PLACE_ROWS + HIDDEN)
        self.verdict = nn.Linear(HIDDEN, 1, bias=False)
        self.dropout = nn.Dropout(DROPOUT)

    def forward(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """Scores of each string as a place, and as a move from where the player's hand was."""
        notes = rows[..., 1:1 + NOTE_FEATURES]
        moves = rows[..., 1 + NOTE_FEATURES:].reshape(-1, STRINGS, MOVE_FEATURES)
        counts = torch.zeros(*notes.shape[:2], NOTE_ROWS).scatter_add_(2, notes, 1.0 * (notes > 0))
        memories = self.memory(self.dropout(counts @ self.notes))[0]
        outputs = self.output(self.dropout(memories)).flatten(0, 1)
        playable = moves[..., 0] > 0
        places = outputs.gather(1, moves[..., 0]) + outputs.gather(1, moves[..., 1])
        places = places.masked_fill(~playable, -1e4)
        hidden = functional.embedding_bag(moves[playable], self.moves, mode="sum")
        hidden = hidden + outputs[:, PLACE_ROWS:].index_select(0, playable.nonzero()[:, 0])
        verdicts = torch.zeros_like(places).masked_scatter(playable, self.verdict(hidden.relu()))
        return places, places + verdicts

    def export(self) -> bytes:
        """The file that src/transcribe/fingering/fingering-network.c reads."""
        tensors = [("notes", self.notes), ("moves", self.moves), ("verdict", self.verdict.weight)]
        for direction, suffix in enumerate(["l0", "l0_reverse"][:self.directions]):
            for name, kind in ("input", "ih"), ("recurrent", "hh"):
                tensors.append((name, torch.vstack([
                    getattr(self.memory, f"weight_{kind}_{suffix}").T,
                    getattr(self.memory, f"bias_{kind}_{suffix}")])))
            weights = self.output.weight.T[direction * UNITS:][:UNITS]
            tensors.append(("output", torch.vstack([weights, self.output.bias / self.directions])))
        return pack("RSFINGER1", [(name, tensor.detach().numpy()) for name, tensor in tensors])


def features(takes: list[np.ndarray], live: bool) -> Tensor:
    stream = b"".join(np.append(len(notes), notes).tobytes() for notes in takes)
    rows = subprocess.run([probe("fingering/fingering-features"), "live" if live else "whole"],
                          input=stream, check=True, stdout=subprocess.PIPE).stdout
    width = 1 + NOTE_FEATURES + STRINGS * MOVE_FEATURES
    return torch.from_numpy(np.frombuffer(rows, np.uint16).astype(np.int64).reshape(-1, width))


def train(options: argparse.Namespace, takes: list[np.ndarray]) -> Network:
    rng = np.random.default_rng(options.seed)
    torch.manual_seed(options.seed)
    network = Network(options.live)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=WEIGHT_DECAY)
    for epoch in range(options.epochs):
        optimiser.param_groups[0]["lr"] = 0.008 * min(1, 1.5 * (1 - epoch / options.epochs))
        played = takes + [performances.campfire(rng) for _ in range(CAMPFIRE_TAKES)]
        varied = [performances.vary(played[index], options.live, rng)
                  for index in rng.permutation(len(played))]
        rows = features(varied, options.live)
        count = len(rows) // (BATCH * LENGTH) * BATCH
        clips = rows[:count * LENGTH].reshape(count, LENGTH, -1)[torch.randperm(count)]
        for batch in clips.split(BATCH):
            optimiser.zero_grad()
            places, moves = (functional.cross_entropy(scores, batch[..., 0].flatten())
                             for scores in network(batch))
            (places + moves).backward()
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
    return network.eval()


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("tools/train fingering", description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--live", action="store_true", help="the network that cannot look ahead")
    parser.add_argument("--without-player", metavar="NN", help="keep out a player, such as 02")
    parser.add_argument("--epochs", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    torch.set_num_threads(1)
    training, held_out = performances.split(options.corpus, options.without_player)
    network = train(options, [performances.read(path) for path in training])
    options.out.write_bytes(network.export())

    rows = features([performances.read(path) for path in held_out], options.live)
    with torch.no_grad():
        for name, scores in zip(["places", "moves"], network(rows[None])):
            print(f"{name}, held out: {(scores.argmax(1) == rows[:, 0]).float().mean():.3f} right,",
                  f"{functional.cross_entropy(scores, rows[:, 0]):.3f} nats")
