# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles C for this very processor, and loads it."""
import ctypes
import subprocess
import tempfile
from pathlib import Path

from lab.basics import ROOT, Array


def build(sources: list[Path], libraries: tuple[str, ...] = ()) -> ctypes.CDLL:
    """`libraries` are names for pkg-config."""
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", *libraries],
                                    text=True).split() if libraries else []
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/library.so"
        subprocess.run(["cc", "-O3", "-march=native", "-fno-math-errno", "-shared", "-fPIC",
                        f"-I{ROOT}/src", "-o", output, *map(str, sources), *flags, "-lm"],
                       check=True)
        return ctypes.CDLL(output)


def pointer(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)
