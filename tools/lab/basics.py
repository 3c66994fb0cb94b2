# SPDX-License-Identifier: GPL-3.0-or-later
"""What every module of the package needs."""
from pathlib import Path
from typing import Any, TypeAlias

import numpy.typing as npt

Array: TypeAlias = npt.NDArray[Any]

ROOT = Path(__file__).resolve().parents[2]
RATE = 16000  # of all rendered audio: the program's own analysis rate
