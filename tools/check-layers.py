#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds src/ to the layers of docs/internals/architecture.md: check-layers.py [SRC]"""
import re
import sys
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# A folder may include those on earlier lines, but not the others on its own.
LAYERS = [
    ["music", "dsp"],
    ["music/loop", "dsp/leak", "dsp/network", "dsp/tuner", "synth"],
    ["transcribe/timbre"],
    ["transcribe/notes", "transcribe/techniques", "transcribe/fingering", "transcribe/harmony"],
    ["transcribe/rhythm", "transcribe/tuning"],
    ["transcribe"],
    ["notation/score", "notation/draw"],
    ["notation/metrics"],
    ["notation/engrave"],
    ["formats/io"],
    ["formats/sheet"],
    ["formats/audio", "formats/csv", "formats/midi", "formats/pages", "formats/take",
     "formats/guitar"],
    ["formats/gp5", "formats/musicxml"],
    ["formats"],
    ["library"],
    ["audio/device"],
    ["audio/midi", "audio/output"],
    ["audio/input"],
    ["cli", "app/model"],
    ["app/widgets", "app/corrections"],
    ["app/harmony", "app/waveform", "app/fretboard", "app/tuner", "app/library", "app/recording",
     "app/export", "app/help", "app/ideas"],
    ["app/score", "app/editor", "app/guitars"],
    ["app/transport"],
    ["app/window"],
    ["app"],
]
RANKS = {folder: rank for rank, folders in enumerate(LAYERS) for folder in folders}
# The start of a library's header, and the one layer that may see it.
LIBRARIES = {"gtk/": "app", "gdk/": "app", "adwaita": "app", "portaudio": "audio",
             "pulse/": "audio", "rtmidi": "audio", "gst/": "formats", "fftw3": "dsp"}
MOST_FILES = 40  # in a folder
# Elsewhere a type that is split by concern may call into its parts and back.
WITHOUT_CIRCLES = "notation/"


def may_include(folder: str, bracket: str, header: str) -> bool:
    if bracket == "<":
        return all(folder.split("/")[0] == owner for start, owner in LIBRARIES.items()
                   if header.startswith(start))
    other = str(Path(header).parent)
    if other == "cli" and folder != "cli":
        return False
    return header == "config.h" or other == folder or RANKS.get(other, len(LAYERS)) < RANKS[folder]


def module_of(file: str) -> str:
    """NAME.c, NAME.h and NAME-private.h are one module."""
    return re.sub(r"(-private)?\.[ch]$", "", file)


def find_circle(uses: dict[str, set[str]]) -> list[str]:
    """`uses` has, for each module, those whose headers it includes."""
    try:
        TopologicalSorter({module: others - {module} for module, others in uses.items()}).prepare()
    except CycleError as error:
        return ["these include each other in a circle: " + " <- ".join(error.args[1])]
    return []


def find_faults(source: Path) -> list[str]:
    sizes = Counter(path.parent for path in source.rglob("*") if path.is_file())
    faults = [f"{folder}: over {MOST_FILES} files" for folder, size in sizes.items()
              if size > MOST_FILES]
    uses = defaultdict(set)
    for path in sorted(source.glob("*/**/*.[ch]")):
        folder = str(path.relative_to(source).parent)
        if folder not in RANKS:
            faults.append(f"{path}: {folder}/ is not a layer")
            continue
        for bracket, header in re.findall(r'^#\s*include\s*([<"])(.+?)[>"]',
                                          path.read_text(encoding="utf-8"), re.MULTILINE):
            if not may_include(folder, bracket, header):
                faults.append(f"{path}: {folder}/ may not include {header}")
            if folder.startswith(WITHOUT_CIRCLES):
                uses[module_of(f"{folder}/{path.name}")].add(module_of(header))
    return faults + find_circle(uses)


if __name__ == "__main__":
    found = find_faults(Path(sys.argv[1] if len(sys.argv) > 1 else "src"))
    sys.exit("\n".join(found) or 0)
