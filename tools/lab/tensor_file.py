# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the weights files that src/dsp/float-layers.h describes."""
import struct

import numpy as np

from lab.basics import Array


def pack(magic: str, tensors: list[tuple[str, Array]]) -> bytes:
    """Each tensor is a matrix, and is stored as 16-bit fixed point."""
    parts = [magic.encode(), b"\0"]
    for name, values in tensors:
        places = int(np.log2(32000 / abs(values).max()))
        parts += [struct.pack("<16s3h", name.encode(), *values.shape, places),
                  np.rint(values * 2.0**places).astype("<i2").tobytes()]
    return b"".join(parts)
