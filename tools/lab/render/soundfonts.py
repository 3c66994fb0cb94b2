# SPDX-License-Identifier: GPL-3.0-or-later
"""Single notes and drum hits from Debian's sound fonts, for the bank."""
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Iterator

import mido
import numpy as np

from lab import corpus
from lab.basics import ROOT, Array
from lab.render.voices import ATTACK_SECONDS, BANK_RATE, Recording

FLUIDSYNTH = shutil.which("fluidsynth") or ROOT / "build/unpacked/usr/bin/fluidsynth"
FOLDER = Path("/usr/share/sounds")
GENERAL = [FOLDER / "sf2/FluidR3_GM.sf2", FOLDER / "sf3/MuseScore_General_Lite.sf3",
           FOLDER / "sf2/TimGM6mb.sf2"]
RECORDED_KITS = [(FOLDER / f"sf2/{name}_4_LV2.sf2", 0) for name in ("Black_Pearl", "Red_Zeppelin")]
KITS = [*RECORDED_KITS, *((GENERAL[0], program) for program in (0, 8, 16, 25, 32)), (GENERAL[1], 0),
        (GENERAL[1], 32), (GENERAL[2], 0)]
DRUMS = {"kick": [36], "snare": [38, 40], "hat": [42, 44, 46], "tom": [41, 43, 45, 47],
         "cymbal": [49, 51, 53]}
# General MIDI programs: acoustic, fingered, picked and slapped; nylon, steel, jazz and clean.
BASSES = {f"bass{index}-{program}": (font, program) for index, font in enumerate(GENERAL)
          for program in (32, 33, 34, 36)}
GUITARS = {f"guitar{index}-{program}": (font, program) for index, font in enumerate(GENERAL[::2])
           for program in (24, 25, 26, 27)}
HELD_SECONDS, GAP_SECONDS = 2.0, 1.0


def _play(font: Path, program: int, channel: int, notes: list[tuple[int, int]]) -> list[Array]:
    """Each key and velocity alone, with its attack where the bank's samples have it."""
    file = mido.MidiFile(ticks_per_beat=500)  # milliseconds, at the default tempo
    track = file.add_track()
    track.append(mido.Message("program_change", channel=channel, program=program))
    for key, velocity in notes:
        track += [mido.Message("note_on", channel=channel, note=key, velocity=velocity,
                               time=int(1000 * GAP_SECONDS) - 1),
                  mido.Message("note_off", channel=channel, note=key,
                               time=int(1000 * HELD_SECONDS)),
                  mido.Message("control_change", channel=channel, control=120, time=1)]
    with tempfile.TemporaryDirectory() as folder:
        file.save(f"{folder}/notes.mid")
        subprocess.run([FLUIDSYNTH, "-niq", "-R0", "-C0", "-O", "float", "-r", str(BANK_RATE),
                        "-o", "synth.dynamic-sample-loading=1", "-F", f"{folder}/notes.wav", font,
                        f"{folder}/notes.mid"], check=True, capture_output=True)
        audio = corpus.read_audio(Path(folder, "notes.wav"), BANK_RATE)
    sounds = []
    for index in range(len(notes)):
        start = int((index * (HELD_SECONDS + GAP_SECONDS) + GAP_SECONDS / 2) * BANK_RATE)
        sound = audio[start:start + int((HELD_SECONDS + GAP_SECONDS / 2) * BANK_RATE)]
        attack = int(np.argmax(abs(sound) > 0.05 * abs(sound).max()))
        sounds.append(sound[max(0, attack - int(ATTACK_SECONDS * BANK_RATE)):])
    return sounds


def recordings() -> Iterator[Recording]:
    for voices, pitches in (BASSES, range(26, 62, 2)), (GUITARS, range(40, 86, 2)):
        for voice, (font, program) in voices.items():
            notes = [(pitch, 105 if pitch % 4 else 80) for pitch in pitches]
            for pitch, audio in zip(pitches, _play(font, program, 0, notes)):
                if audio.any():
                    yield voice, "note", pitch, audio
    yield from drum_hits(KITS)


def drum_hits(kits: list[tuple[Path, int]]) -> Iterator[Recording]:
    for index, (font, program) in enumerate(kits):
        hits = [(drum, (key, velocity)) for drum, keys in DRUMS.items() for key in keys
                for velocity in (70, 115)]
        channel = 9 if font in GENERAL else 0
        for (drum, _), audio in zip(hits, _play(font, program, channel, [hit for _, hit in hits])):
            if audio.any():
                yield f"kit{index}", drum, 0, audio[:int(1.5 * BANK_RATE)]
