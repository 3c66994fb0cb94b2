# SPDX-License-Identifier: GPL-3.0-or-later
"""The corpus reader and the effects, which are the note detector's."""
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tools/detector"))

import corpus  # noqa: E402
import effects  # noqa: E402
from native import RATE, Array  # noqa: E402

__all__ = ["RATE", "ROOT", "Array", "corpus", "effects"]
