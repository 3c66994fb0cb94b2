# SPDX-License-Identifier: GPL-3.0-or-later
"""The review, a small transformer over a clip's candidates, and its training.

src/transcribe/notes/review-network.c runs it.
"""
import time

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn

from lab import tensor_file
from lab.basics import Array
from lab.train.notes.candidates import FEATURES, UNJUDGED, Example
from lab.train.notes.optimiser import Soap

WIDTH, BLOCKS, HEADS = 48, 2, 4
HIDDEN, HEAD_WIDTH = 2 * WIDTH, WIDTH // HEADS
GAP_STEPS = [2, 4, 7, 11, 18, 30, 50, 85, 150, 260]  # frames
WIDEST_INTERVAL = 25
GAPS, INTERVALS = 2 * len(GAP_STEPS) + 1, 2 * WIDEST_INTERVAL + 1

EPOCHS, CLIPS_PER_STEP = 8, 16
PEAK_RATE, RELATIONS_RATE, WEIGHT_DECAY = 0.004, 0.02, 0.1
WARM_UP_STEPS, COOLING_SHARE = 30, 0.7
DROPOUT = 0.1  # of the features
STEPS_BETWEEN_REPORTS = 500


def _relations(example: Example) -> Tensor:
    """For each pair of candidates, the row of the table that says how much one minds the other."""
    gaps = example.frames[None] - example.frames[:, None]
    steps = np.searchsorted(GAP_STEPS, abs(gaps), "right") * np.sign(gaps) + len(GAP_STEPS)
    intervals = np.clip(example.rows[None] - example.rows[:, None], -WIDEST_INTERVAL,
                        WIDEST_INTERVAL)
    return torch.from_numpy((steps * INTERVALS + intervals + WIDEST_INTERVAL).ravel())


def _first_attention(block: int) -> Array:
    """Each head begins with a kind of neighbour, as [head, gap, interval]."""
    signed, interval = np.mgrid[:GAPS, :INTERVALS]
    signed, interval = signed - len(GAP_STEPS), abs(interval - WIDEST_INTERVAL)
    gap = abs(signed)
    kinds = [np.where((interval == 0) & (gap > 0), 1 - 0.35 * gap, -7),  # its pitch at other times
             np.where(gap <= 1, -0.5, -6),  # its chord
             np.where((gap <= 2) & np.isin(interval, (12, 19, 24)), 1, -6),  # its partials
             np.where(gap <= 4, -1 - 0.3 * interval, -6),  # what may slide or bend into it
             np.full(gap.shape, -3),  # everything
             np.where((interval == 0) & (signed < 0), 3 - 0.7 * gap, -7)]  # what may still ring
    return np.stack([kinds[((HEADS - 1) * block + head) % len(kinds)] for head in range(HEADS)])


def _linear(inputs: int, outputs: int, gain: float = 1) -> nn.Linear:
    layer = nn.Linear(inputs, outputs)
    nn.init.normal_(layer.weight, 0, gain / inputs**0.5)
    nn.init.zeros_(layer.bias)
    return layer


def _matrix(layer: nn.Linear) -> Array:
    return torch.cat([layer.weight.T, layer.bias[None]]).detach().numpy()


class Block(nn.Module):
    def __init__(self, index: int) -> None:
        super().__init__()
        self.project, self.merge = _linear(WIDTH, 3 * WIDTH, 0.5), _linear(WIDTH, WIDTH, 0.3)
        self.widen, self.narrow = _linear(WIDTH, HIDDEN), _linear(HIDDEN, WIDTH, 0.3)
        self.relations = nn.ParameterList([torch.tensor(_first_attention(index)).float(),
                                           torch.zeros(HEADS, GAPS, 1),
                                           torch.zeros(HEADS, 1, INTERVALS)])

    def table(self) -> Tensor:
        return (self.relations[0] + self.relations[1] + self.relations[2]).flatten(1)

    def forward(self, stream: Tensor, counts: list[int], relations: list[Tensor]) -> Tensor:
        table, means = self.table(), []
        for projected, pairs in zip(self.project(stream).split(counts), relations):
            count = len(projected)
            query, key, value = projected.view(count, 3, HEAD_WIDTH, HEADS).permute(1, 3, 0, 2) \
                .contiguous()
            scores = torch.baddbmm(table.gather(1, pairs.expand(HEADS, -1)).view(-1, count, count),
                                   query, key.transpose(1, 2), alpha=HEAD_WIDTH**-0.5)
            means.append((scores.softmax(2) @ value).permute(1, 2, 0).reshape(count, WIDTH))
        stream = stream + self.merge(torch.cat(means))
        return stream + self.narrow(self.widen(stream).relu())

    def tensors(self) -> list[tuple[str, Array]]:
        project = _matrix(self.project)
        project[:, :WIDTH] *= HEAD_WIDTH**-0.5
        return [("project", project), ("relations", self.table().detach().numpy().T),
                ("merge", _matrix(self.merge)), ("widen", _matrix(self.widen)),
                ("narrow", _matrix(self.narrow))]


class Review(nn.Module):
    def __init__(self, sample: Array) -> None:
        """The sample of features gives their scale."""
        super().__init__()
        self.mean, self.spread = torch.tensor(sample.mean(0)), torch.tensor(sample.std(0) + 0.1)
        self.features, self.stream = _linear(FEATURES, HIDDEN), _linear(HIDDEN, WIDTH)
        self.blocks = nn.ModuleList(Block(index) for index in range(BLOCKS))
        self.verdict = _linear(WIDTH, 1, 0.05)

    def forward(self, examples: list[Example]) -> Tensor:
        """The logits of all their candidates, as corrections to the note network's."""
        raw = torch.from_numpy(np.concatenate([example.features for example in examples])).float()
        kept = nn.functional.dropout(torch.ones(len(examples), FEATURES), DROPOUT, self.training)
        counts = [len(example.labels) for example in examples]
        features = (raw - self.mean) / self.spread * kept.repeat_interleave(torch.tensor(counts), 0)
        stream = self.stream(self.features(features).relu())
        relations = [_relations(example) for example in examples]
        for block in self.blocks:
            stream = block(stream, counts, relations)
        return raw[:, 0] + self.verdict(stream)[:, 0]

    def export(self) -> bytes:
        features = _matrix(self.features)
        features[:-1] /= self.spread.numpy()[:, None]
        features[-1] -= self.mean.numpy() @ features[:-1]
        return tensor_file.pack("RSREVIEW1", [
            ("features", features), ("stream", _matrix(self.stream)),
            *(tensor for block in self.blocks for tensor in block.tensors()),
            ("verdict", _matrix(self.verdict))])


def _loss(logits: Tensor, examples: list[Example]) -> Tensor:
    labels = torch.from_numpy(np.concatenate([example.labels for example in examples])).float()
    judged = labels != UNJUDGED
    return nn.functional.binary_cross_entropy_with_logits(logits[judged], labels[judged],
                                                          reduction="sum") / len(examples)


def fit(examples: list[Example], rng: Generator, length: float = 1) -> Review:
    torch.set_num_threads(1)
    torch.manual_seed(int(rng.integers(2**31)))
    review = Review(np.concatenate([example.features for example in examples[::16]]).astype("f"))
    tables = [value for name, value in review.named_parameters() if "relations" in name]
    layers = {name: value for name, value in review.named_parameters() if "relations" not in name}
    matrices = {name: np.atleast_2d(value.detach().numpy()) for name, value in layers.items()}
    soap, adam = Soap(matrices, WEIGHT_DECAY), torch.optim.Adam(tables)
    steps, total = max(1, round(length * EPOCHS * len(examples) / CLIPS_PER_STEP)), 0.0
    order = np.concatenate([rng.permutation(len(examples)) for _ in range(EPOCHS + 1)])
    for step in range(1, steps + 1):
        batch = [examples[index] for index in order[(step - 1) * CLIPS_PER_STEP:][:CLIPS_PER_STEP]]
        review.zero_grad()
        loss = _loss(review(batch), batch)
        loss.backward()
        share = min(step / WARM_UP_STEPS, 1, (1 - step / steps) / COOLING_SHARE)
        soap.step(matrices, {name: np.atleast_2d(np.asarray(value.grad))
                             for name, value in layers.items()}, PEAK_RATE * share)
        adam.param_groups[0]["lr"] = RELATIONS_RATE * share
        adam.step()
        total += loss.item()
        if step % STEPS_BETWEEN_REPORTS == 0:
            print(time.strftime("%T"), f"review, step {step} of {steps}:",
                  f"loss {total / STEPS_BETWEEN_REPORTS:.2f}", flush=True)
            total = 0
    return review.eval()
