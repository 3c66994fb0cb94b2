# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the weights and the capo's margin of src/transcribe/tuning/tuning-finder.c."""
import argparse
from pathlib import Path

import numpy as np
from scipy import optimize, special

from lab.basics import Array
from lab.measure import tunings

LEAST_OPEN_SHARE = 0.04  # with fewer open strings, only the lowest note can tell
WEIGHT_DECAY = 0.002
QUIET_SHARE = 0.99  # of standard performances get no offer


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    cases = [case for case in tunings.cases(parser.parse_args(arguments).corpus)
             if case.name.startswith(tunings.FITTED_PLAYERS)]
    lines = [[field.split() for field in line.split("\t")[1:]]
             for line in tunings.ask(cases, "cues")]
    names = [" ".join(candidate[:2]) for candidate in lines[0]]
    cues = np.array([[candidate[2:] for candidate in line] for line in lines], float)
    truths = np.array([names.index(case.tuning) for case in cases])
    fitted = np.array([case.open_share > LEAST_OPEN_SHARE or case.tuning == tunings.STANDARD
                       for case in cases])

    def loss(weights: Array) -> float:
        scores = cues[fitted] @ weights[:-1]
        scores[:, 0] += weights[-1]  # so that the cues need not explain why standard is common
        chances = special.log_softmax(scores, axis=1)
        return (-chances[np.arange(fitted.sum()), truths[fitted]].mean()
                + WEIGHT_DECAY * weights @ weights)

    weights = optimize.minimize(loss, np.zeros(cues.shape[2] + 1)).x[:-1]
    scores = cues[truths == 0] @ weights
    print("weights:", ", ".join(f"{weight:.2f}f" for weight in weights))
    leads = scores[:, [not name.endswith(" 0") for name in names]].max(1) - scores[:, 0]
    print(f"margin: {np.quantile(leads, QUIET_SHARE):.1f}f")
