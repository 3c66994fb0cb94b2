#!/usr/bin/env python3
"""Holds the includes of src/ to the layers of docs/architecture.md: check-layers.py [SRC]"""
import re
import sys
from pathlib import Path

# Each may include those on earlier lines, but not the others on its own.
LAYERS = [
    ["music", "dsp"],
    ["transcribe"],
    ["notation"],
    ["formats"],
    ["library"],
    ["audio"],
    ["cli", "app"],
]
RANKS = {folder: rank for rank, folders in enumerate(LAYERS) for folder in folders}
# The start of a library's header, and the one folder that may see it.
LIBRARIES = {"gtk/": "app", "gdk/": "app", "adwaita": "app", "portaudio": "audio",
             "rtmidi": "audio", "gst/": "formats", "fftw3": "dsp"}


def may_include(folder: str, bracket: str, header: str) -> bool:
    if bracket == "<":
        return all(folder == owner for start, owner in LIBRARIES.items()
                   if header.startswith(start))
    other = header.split("/")[0]
    return header == "config.h" or other == folder or RANKS.get(other, len(LAYERS)) < RANKS[folder]


def find_faults(source: Path) -> list[str]:
    faults = []
    for path in sorted(source.glob("*/**/*.[ch]")):
        folder = path.relative_to(source).parts[0]
        if folder not in RANKS:
            faults.append(f"{path}: {folder}/ is not a layer")
            continue
        for bracket, header in re.findall(r'^#\s*include\s*([<"])(.+?)[>"]',
                                          path.read_text(encoding="utf-8"), re.MULTILINE):
            if not may_include(folder, bracket, header):
                faults.append(f"{path}: {folder}/ may not include {header}")
    return faults


if __name__ == "__main__":
    found = find_faults(Path(sys.argv[1] if len(sys.argv) > 1 else "src"))
    sys.exit("\n".join(found) or 0)
