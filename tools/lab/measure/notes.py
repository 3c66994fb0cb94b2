# SPDX-License-Identifier: GPL-3.0-or-later
"""The notes that are heard of one guitar."""
import functools
from pathlib import Path
from statistics import median
from typing import Iterator

from lab.measure.scoring import Notes, labels, score, transcribe
from lab.measure.table import Bench, Row, at_least, at_most, sox, table
from lab.programs import run
from lab.render import held_out

# Made with sox, which training does not use; and the most F1 that each may cost.
EFFECTS = [("overdrive", "gain -n -3 overdrive 20 20", 0.05, 0.05),
           ("reverb", "gain -6 reverb", 0.05, 0.05),
           ("a phone's band", "gain -3 sinc 250-3800", 0.05, 0.05),
           ("35 cents flat", "gain -3 speed -35c", 0.02, 0.02),
           ("35 cents sharp", "gain -3 speed 35c", 0.02, 0.02),
           ("40 dB quieter, with an offset", "gain -40 dcshift 0.05", None, 0.03)]
NOISES = {"silence": "trim 0 10",
          "white hiss": "synth 10 whitenoise vol 0.02",
          "pink hiss": "synth 10 pinknoise vol 0.2",
          "50 Hz hum": "synth 10 sine 50 synth 10 sine mix 150 vol 0.03",
          "60 Hz buzz": "synth 10 sawtooth 60 vol 0.02",
          "beeps": "synth 0.03 sine 1000 fade 0 0.03 0.025 vol 0.5 pad 0 0.47 repeat 19",
          "clicks": "synth 0.005 whitenoise vol 0.5 bandpass 2000 2q pad 0 0.395 repeat 24"}
SPEAKERS = ["en", "en-us+f3", "en+m3", "en-gb-x-rp+f2"]
SPEECH = ("The quick brown fox jumps over the lazy dog, while seven musicians argue about lunch. "
          "Could you please move the amplifier a little closer to the window? I am not sure that "
          "the microphone is on. Nobody knows why the moon looks larger near the horizon.")


@functools.cache
def _clean(bench: Bench, live: bool) -> list[Notes]:
    return transcribe(bench, bench.takes, live, kind="csv" if live else "json")


@table
def takes(bench: Bench) -> Iterator[Row]:
    """Real acoustic performances."""
    def part(*words: str) -> float:
        chosen = [(path, notes) for path, notes in zip(bench.takes, _clean(bench, False))
                  if any(word in path.name for word in words)]
        return score(labels([path for path, _ in chosen]), [notes for _, notes in chosen]).f1

    final, live = (score(labels(bench.takes), _clean(bench, live)) for live in (False, True))
    delay = median(float(note["known_at"]) - float(note["onset"])
                   for notes in _clean(bench, True) for note in notes)
    yield at_least("note F1, final", final.f1, 0.935, 0.92)
    yield at_least("players 01 and 04 alone", part("01_", "04_"), 0.90, 0.925)
    yield at_least("solos alone", part("_solo"), None, 0.91)
    yield at_least("comping alone", part("_comp"), None, 0.915)
    yield at_least("with offsets", final.with_offsets, 0.82, 0.82)
    yield at_least("right string", final.right_string, 0.80, 0.9)
    yield at_least("share of the false notes in the least confident tenth",
                   final.false_in_doubted_tenth, 0.5, 0.5)
    yield at_least("note F1, live", live.f1, 0.911, 0.905)
    yield at_least("with offsets, live", live.with_offsets, None, 0.785)
    yield at_least("right string, live", live.right_string, 0.68, 0.79)
    yield at_most("median delay, live", 1000 * delay, 55, 55, "{:.0f} ms")


@functools.cache
def rendered(bench: Bench) -> Path:
    held_out.write_sets(bench.corpus, bench.new_folder("held-out"))
    return bench.new_folder("held-out")


@table
def electric(bench: Bench) -> Iterator[Row]:
    """Rendered with an electric guitar that training never heard."""
    for name, what, target, floor in (
            ("sixteenths", "sixteenths at 180 BPM with repeated notes", 0.97, 0.97),
            ("licks", "licks with bends, slides and slurs", 0.97, 0.96),
            ("solos", "solos of real players", 0.97, 0.95),
            ("comping", "comping of real players", None, 0.945),
            ("strums", "strums, muted riffs and arpeggios", None, 0.97)):
        audio = sorted(rendered(bench).glob(f"{name}/*.wav"))
        final, live = (score(labels(audio), transcribe(bench, audio, live)).f1
                       for live in (False, True))
        yield at_least(what, final, target, floor, remark=f"live {live:.3f}")


@table
def effects(bench: Bench) -> Iterator[Row]:
    """The real takes through effects."""
    folder = bench.new_folder("effects")
    changed = [folder / f"{take.stem}.wav" for take in bench.takes]
    for what, effect, target, limit in EFFECTS:
        for take, path in zip(bench.takes, changed):
            sox(take, path, *effect.split())
        cents = float(effect.split()[-1][:-1]) if "speed" in effect else 0
        truths, speed = labels(bench.takes), 2**(cents / 1200)
        final, live = (score(truths, _clean(bench, live)).f1
                       - score(truths, transcribe(bench, changed, live), speed).f1
                       for live in (False, True))
        yield at_most(f"F1 lost to {what}", final, target, limit, remark=f"live {live:.3f}")


def _talk_in_a_room(folder: Path) -> Path:
    for speaker in SPEAKERS:
        run("espeak-ng", "-v", speaker, "-w", folder / f"{speaker}.wav", SPEECH)
    sox(*(folder / f"{speaker}.wav" for speaker in SPEAKERS), folder / "dry.wav", "gain", -6)
    sox("-n", "-r", 22050, folder / "room.wav", "synth", 60, "brownnoise", "vol", 0.01)
    sox("-m", folder / "dry.wav", folder / "room.wav", "-b", 16, folder / "talk.wav")
    return folder / "talk.wav"


@table
def negatives(bench: Bench) -> Iterator[Row]:
    """Sounds that are not notes."""
    folder = bench.new_folder("negatives")
    noises = [folder / f"noise-{index}.wav" for index in range(len(NOISES))]
    for path, effect in zip(noises, NOISES.values()):
        sox("-n", "-r", 44100, "-b", 16, path, *effect.split())
    for what, audio, most in ((", ".join(NOISES), noises, 0),
                              ("a minute of speech and room noise", [_talk_in_a_room(folder)], 3)):
        final, live = (sum(map(len, transcribe(bench, audio, live))) for live in (False, True))
        yield at_most(f"notes in {what}", final, most, most, "{}", f"live {live}")
