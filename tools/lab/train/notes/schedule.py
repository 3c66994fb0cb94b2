# SPDX-License-Identifier: GPL-3.0-or-later
"""The rounds of the note network's training: their rates, and when new clips are rendered."""
from typing import NamedTuple

WARM_UP_STEPS = 100
FIRST_SHARDS = 12


class Round(NamedTuple):
    steps: int
    peak_rate: float
    cooling_share: float  # of the steps, over which the rate falls to nothing
    lone_share: float  # of the crops have no company, which otherwise takes most of the gradient
    steps_a_shard: tuple[int, int]  # between new shards with company, and lone ones; 0 for none


ROUNDS = [Round(8500, 0.0014, 0.7, 0, (100, 0)),
          Round(2550, 0.0005, 1, 0.65, (0, 100)),
          Round(9000, 0.001, 0.8, 0.2, (100, 400))]


class Schedule:
    def __init__(self, length: float = 1) -> None:
        """A length under 1 shortens every round, for a trial."""
        self.rounds = [one._replace(steps=max(1, round(one.steps * length))) for one in ROUNDS]
        self.steps = sum(one.steps for one in self.rounds)

    def _begun(self, step: int) -> list[tuple[Round, int]]:
        """The rounds that have begun, and the steps taken in each."""
        begun = []
        for one in self.rounds:
            if step > 0:
                begun.append((one, min(step, one.steps)))
            step -= one.steps
        return begun

    def rate(self, step: int) -> float:
        now, taken = self._begun(step)[-1]
        cooling = (1 - taken / now.steps) / now.cooling_share + 0.005
        return now.peak_rate * min(taken / WARM_UP_STEPS, 1, cooling)

    def lone_share(self, step: int) -> float:
        return self._begun(step)[-1][0].lone_share

    def count_shards(self, step: int, lone: bool) -> int:
        return FIRST_SHARDS + sum(taken // one.steps_a_shard[lone]
                                  for one, taken in self._begun(step) if one.steps_a_shard[lone])
