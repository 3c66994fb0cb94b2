#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the tuner: on made tones beside aubiopitch, on strums, and on recorded open strings."""
import argparse
import io
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import soundfile

Floats: TypeAlias = npt.NDArray[np.float64]

ROOT = Path(__file__).resolve().parents[2]
PITCHES = range(23, 89)  # B0 to E6
TONE_SECONDS = 1.6
GAP_SECONDS = 0.4
SETTLED_SECONDS = 1.0
STRUM_SECONDS = 2.4
STRUMS = 40
TUNINGS = {"standard": (40, 45, 50, 55, 59, 64), "drop-d": (38, 45, 50, 55, 59, 64),
           "dadgad": (38, 45, 50, 55, 57, 62)}
STRUM_FLOORS = {"dadgad": 0.98}  # its strings are octaves apart, and hide each other
PLUCK_LEVEL = 0.1  # of the recording's peak: where the pluck is taken to be


@dataclass(frozen=True)
class Tone:
    name: str
    limit_cents: float
    rate: int = 44100
    fundamental: float = 1.0
    stiffness: float = 0.0
    noise: float = 0.0


TONES = (
    Tone("steady, 44.1 kHz", 0.1),
    Tone("steady, 48 kHz", 0.1, rate=48000),
    Tone("steady, 96 kHz", 0.1, rate=96000),
    Tone("weak fundamental", 0.1, rate=48000, fundamental=0.03),
    Tone("no fundamental", 0.1, fundamental=0),
    Tone("noise 20 dB down", 0.5, noise=0.1),
    Tone("stiff, B = 0.0003", 0.5, stiffness=3e-4),
    Tone("stiff, noisy, no fundamental", 0.5, fundamental=0, stiffness=3e-4, noise=0.1),
)


def hertz_of(pitch: float) -> float:
    return float(440 * 2 ** ((pitch - 69) / 12))


def partial_hertz(pitch: float, number: int, stiffness: float) -> float:
    return float(number * hertz_of(pitch) * np.sqrt((1 + stiffness * number**2) / (1 + stiffness)))


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True,
                          text=True).stdout


def tune(program: Path, path: Path, *options: str) -> Floats:
    """Rows of time, pitch, hertz and cents."""
    rows = run(program, "tune", path, *options).splitlines()[1:]
    return np.array([row.split(",") for row in rows], dtype=float).reshape(-1, 4)


def make_tone(tone: Tone, pitch: float, random: np.random.Generator) -> Floats:
    time = np.arange(round(TONE_SECONDS * tone.rate)) / tone.rate
    sound = np.zeros_like(time)
    for number in range(1, 11):
        phase = 2 * np.pi * (partial_hertz(pitch, number, tone.stiffness) * time + random.random())
        sound += (tone.fundamental if number == 1 else 1 / number) * np.sin(phase)
    sound += tone.noise * sound.std() * random.standard_normal(len(time))
    return np.concatenate([0.2 * sound, np.zeros(round(GAP_SECONDS * tone.rate))])


def worst_errors(times: Floats, hertz: Floats, pitches: list[float]) -> Floats:
    """Of each note's readings after its first second, in cents; infinite when there are none."""
    errors = []
    for index, pitch in enumerate(pitches):
        age = times - index * (TONE_SECONDS + GAP_SECONDS)
        heard = hertz[(age >= SETTLED_SECONDS) & (age < TONE_SECONDS) & (hertz > 0)]
        errors.append(np.abs(1200 * np.log2(heard / hertz_of(pitch))).max() if len(heard)
                      else np.inf)
    return np.array(errors)


def measure_tones(program: Path, path: Path, every_note: bool) -> bool:
    print(f"{'error in cents, B0 to E6':30} {'median':>8} {'worst':>8}   aubiopitch (yinfast)")
    passed = True
    for tone in TONES:
        random = np.random.default_rng(1)
        pitches = [pitch + random.uniform(-0.45, 0.45) for pitch in PITCHES]
        soundfile.write(path, np.concatenate([make_tone(tone, p, random) for p in pitches]),
                        tone.rate, "FLOAT")
        rows = tune(program, path)
        columns = [worst_errors(rows[:, 0], rows[:, 2], pitches)]
        if shutil.which("aubiopitch"):
            window = 8192 if tone.rate > 48000 else 4096  # two periods of B0
            rows = np.loadtxt(io.StringIO(run("aubiopitch", "-i", path, "-p", "yinfast",
                                              "-B", window, "-H", window // 2)))
            heard_at = rows[:, 0] + window / 2 / tone.rate
            columns.append(worst_errors(heard_at, rows[:, 1], pitches))
        print(f"{tone.name:30}", *(f"{np.median(c):8.3f} {c.max():8.3f}" for c in columns))
        for index, pitch in enumerate(PITCHES if every_note else ()):
            print(f"  MIDI {pitch:<23}", *(f"{c[index]:17.3f}" for c in columns))
        passed &= bool(columns[0].max() <= tone.limit_cents)
    return passed


def make_strum(pitches: Floats, rate: int, random: np.random.Generator) -> Floats:
    """Strings of unlike stiffness, level, pick position and decay, with hiss."""
    time = np.arange(round(STRUM_SECONDS * rate)) / rate
    sound = 1e-3 * random.standard_normal(len(time))
    spread = random.uniform(0.005, 0.03)
    for index, pitch in enumerate(pitches):
        age = np.maximum(time - 0.05 - index * spread, 0)
        stiffness = random.uniform(*((4e-5, 1.5e-4) if index < 4 else (1e-5, 5e-5)))
        level, position, decay = random.uniform((0.5, 0.08, 0.5), (1, 0.2, 1.5))
        for number in range(1, 25):
            hertz = partial_hertz(pitch, number, stiffness)
            if hertz < 0.45 * rate:
                sound += (level * np.sin(np.pi * number * position) / number
                          * np.exp(-age * decay * (1 + hertz / 800))
                          * np.sin(2 * np.pi * hertz * age))
    return np.concatenate([0.1 * sound, np.zeros(round(GAP_SECONDS * rate))])


def measure_strums(program: Path, path: Path) -> bool:
    rate = 16000
    passed = True
    for name, tuning in TUNINGS.items():
        random = np.random.default_rng(2)
        cents = random.uniform(-1, 1, (STRUMS, 6)) * np.linspace(1, 40, STRUMS)[:, None]
        strums = [make_strum(tuning + offsets / 100, rate, random) for offsets in cents]
        soundfile.write(path, np.concatenate(strums), rate, "FLOAT")
        rows = tune(program, path, "--strum", "--tuning", name)
        errors = np.full(cents.shape, np.inf)
        for time, pitch, _, heard in rows:
            index, age = divmod(time, STRUM_SECONDS + GAP_SECONDS)
            if STRUM_SECONDS - 0.1 < age < STRUM_SECONDS and pitch in tuning:
                place = int(index), tuning.index(pitch)
                errors[place] = abs(heard - cents[place])
        print(f"{STRUMS} strums in {name}: {np.mean(errors <= 2):.1%} of strings within 2 cents, "
              f"median {np.median(errors):.2f}, worst {errors.max():.2f}")
        passed &= bool(np.mean(errors <= 2) >= STRUM_FLOORS.get(name, 1))
    return passed


def measure_open_strings(program: Path, folder: Path) -> bool:
    print(f"{'open string':14} first right  wrong  followed  median step")
    passed = True
    for path in sorted(folder.glob("*.flac")):
        pitch = int(path.stem.rsplit("-")[-1])
        sound, rate = soundfile.read(path)
        pluck = np.argmax(np.abs(sound) > PLUCK_LEVEL * np.abs(sound).max()) / rate
        rows = tune(program, path)
        right = rows[(rows[:, 1] == pitch) & (rows[:, 0] > pluck)]
        delay = right[0, 0] - pluck if len(right) else np.inf
        wrong = int(np.sum(rows[:, 1] != pitch))
        print(f"{path.stem:14} {1000 * delay:8.0f} ms {wrong:6} {len(right) * 0.02:7.1f} s "
              f"{np.median(np.abs(np.diff(right[:, 3]))):7.3f} cent")
        passed &= bool(wrong == 0 and delay <= (0.15 if pitch >= 40 else 0.25))
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/src/riffscribe")
    parser.add_argument("--corpus", type=Path, help="adds the recordings in its open-strings/")
    parser.add_argument("--every-note", action="store_true", help="print a line for each note")
    parser.add_argument("--check", action="store_true", help="exit with 1 if a target is missed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sound.wav"
        passed = measure_tones(options.program, path, options.every_note)
        passed &= measure_strums(options.program, path)
    if options.corpus:
        if not any((options.corpus / "open-strings").glob("*.flac")):
            parser.error(f"{options.corpus} has no open strings")
        passed &= measure_open_strings(options.program, options.corpus / "open-strings")
    return int(options.check and not passed)


if __name__ == "__main__":
    sys.exit(main())
