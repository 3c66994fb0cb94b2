# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes features from the program's own code, and hands weights back to it."""
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from lab.basics import Array
from lab.measure.rhythm_pieces import Piece, write_all
from lab.programs import probe
from lab.tensor_file import pack

# As in src/transcribe/rhythm/rhythm-model.h.
INPUTS, WIDTH, LAYERS, PLACES, READING_CUES, BOUNDARY_CUES = 36, 32, 4, 16, 39, 20
NOBODY = ""  # the player who is left out of the network that ships

Network = list[tuple[str, Array]]


def pack_model(network: Network, reading: Array, boundary: Array) -> bytes:
    return pack("riffscribe-rhythm-1",
                [*network, ("reading", reading[None]), ("boundary", boundary)])


def features(kind: str, pieces: list[Piece], columns: int, model: bytes = b"") -> list[Array]:
    """A matrix for each piece; see tools/probes/rhythm/features.c."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model").write_bytes(model)
        values = np.frombuffer(subprocess.check_output(
            [probe("rhythm/rhythm-features"), kind, folder / "model", *write_all(pieces, folder)]),
            np.float32)
    matrices = []
    for _ in pieces:
        count = int(values[0])
        matrices.append(values[1:1 + count].reshape(-1, columns))
        values = values[1 + count:]
    return matrices
