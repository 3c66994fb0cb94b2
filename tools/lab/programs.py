# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds and runs the C side: the program itself, and the probes in tools/probes."""
import functools
import os
import subprocess
import sys
from pathlib import Path

from lab.basics import ROOT

BUILD = ROOT / os.environ.get("RIFFSCRIBE_BUILD", "build")


def run(*command: object) -> str:
    """Returns what the command prints, and raises if it fails."""
    return subprocess.check_output([str(word) for word in command], text=True)


@functools.cache
def _make(target: str) -> None:
    if not (BUILD / "build.ninja").exists():
        run("meson", "setup", BUILD, ROOT)
    subprocess.run(["ninja", "-C", BUILD, "--quiet", target], stdout=sys.stderr, check=True)


def program() -> Path:
    """The path of riffscribe, brought up to date."""
    _make("program")
    return BUILD / "src/riffscribe"


def probe(name: str) -> Path:
    """The path of a program under tools/probes, such as "harmony/chroma-features", up to date."""
    _make(f"tools/probes/{name}")
    return BUILD / "tools/probes" / name
