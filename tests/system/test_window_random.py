# SPDX-License-Identifier: GPL-3.0-or-later
"""Drives the real window with seeded random commands, and holds it to a model of the library: no
take's audio or saved correction is ever lost, or put in another take.

No command waits for a save, and few wait for an analysis, so both race with what follows.
RIFFSCRIBE_SEED and RIFFSCRIBE_COMMANDS choose another run."""
import itertools
import json
import os
import random
import struct
import wave
from array import array
from collections import namedtuple
from pathlib import Path

from gi.repository import GLib

from driver import APP_ID, APP_PATH, WindowTest

SEED = int(os.environ.get("RIFFSCRIBE_SEED", 1))
COMMANDS = int(os.environ.get("RIFFSCRIBE_COMMANDS", 300))
RIFFS = [[55, 57, 60, 62, 64], [64, 62, 59, 57, 55], [57, 64, 60, 55, 62]]
RECORDED_BYTES = 40000

State = namedtuple("State", "notes starred")


def state_of(take):
    notes = sorted((round(note["onset"], 4), note["pitch"]) for note in take["notes"])
    return State(notes, take["starred"])


def read_sound(folder):
    """The bytes of the samples, whatever the header says of their number."""
    data = (folder / "audio.wav").read_bytes()
    return data[data.index(b"data") + 8:]


def as_floats(path):
    with wave.open(str(path)) as sound:
        samples = array("h", sound.readframes(sound.getnframes()))
    return struct.pack(f"<{len(samples)}f", *(sample / 32768 for sample in samples))


class Take:
    """What a take must hold. Its notes are unknown until it has been seen transcribed."""

    def __init__(self, folder, sound, editable):
        self.folder, self.sound, self.editable = folder, sound, editable
        self.heard = None
        self.states = []  # from the last one seen on the disk to the present one
        self.undo = []  # (the number of a command, the notes before it)
        self.deleted = False

    @property
    def state(self):
        return self.states[-1]


class RandomCommands(WindowTest):
    def setUp(self):
        super().setUp()
        self.random = random.Random(SEED)
        self.riffs = [self.render([(0.2 + 0.3 * i, 0.45 + 0.3 * i, pitch)
                                   for i, pitch in enumerate(riff)], f"riff{number}")
                      for number, riff in enumerate(RIFFS)]
        self.sounds = {riff: as_floats(riff) for riff in self.riffs}
        self.takes, self.deletions, self.shown = {}, [], None
        self.clock = itertools.count()
        self.start_sound()
        self.open_window()

    # Looking

    def look(self):
        """The folder of the take on show, and its contents."""
        take = json.loads(self.export("shown.json").read_text())
        return Path(self.folder, take["audio"]).parent, take

    def wait_until_shown(self, wanted):
        """`wanted` is a test of a folder. Returns the first folder on show that passes."""
        def shown():
            folder, _ = self.look()
            return wanted(folder) and folder
        return self.wait(shown, "the take to be shown")

    def listed(self):
        return [take for take in self.takes.values() if not take.deleted]

    def find_shown(self):
        folders = {take.folder for take in self.listed()}
        self.shown = self.takes[self.wait_until_shown(folders.__contains__)] if folders else None

    def check_shown(self):
        """Also learns what was heard, the first time."""
        take = self.shown
        if not take.states:
            self.wait_until_transcribed()
        folder, contents = self.look()
        if not take.states:
            take.states = [state_of(contents)]
            take.heard = take.state.notes
        self.assertEqual((folder, state_of(contents)), (take.folder, take.state))

    def check_disk(self, all_saved=False):
        for take in self.takes.values():
            self.assertEqual(read_sound(take.folder), take.sound, take.folder)
            saved = json.loads((take.folder / "take.json").read_text())
            if all_saved:
                self.assertEqual((take.folder / "deleted").exists(), take.deleted, take.folder)
            if take.states and (saved["transcribed"] or all_saved):
                self.assertIn(state_of(saved), take.states[-1:] if all_saved else take.states)
                del take.states[:take.states.index(state_of(saved))]

    def unknown_folders(self):
        return sorted({path.parent for name in ("take.json", "audio.wav")
                       for path in self.library.glob(f"*/{name}")} - set(self.takes))

    def expect(self, state):
        self.shown.states.append(state)
        self.wait(lambda: state_of(self.look()[1]) == state, f"the take to be {state}")

    def expect_notes(self, notes):
        self.shown.undo.append((next(self.clock), self.shown.state.notes))
        self.expect(self.shown.state._replace(notes=sorted(notes)))

    def adopt_new_take(self, sound=None, editable=True):
        folder = self.wait_until_shown(lambda folder: folder not in self.takes)
        self.shown = self.takes[folder] = Take(folder, sound or read_sound(folder), editable)

    # Commands. One that does not apply now returns False.

    def send_file(self):
        riff = self.random.choice(self.riffs)
        self.call(APP_ID, APP_PATH, "org.gtk.Application.Open", "(assa{sv})", [riff.as_uri()], "",
                  {})
        return riff

    def open(self):
        self.adopt_new_take(self.sounds[self.send_file()])

    def record_a_little(self):
        """Returns, still recording, the take's folder and how much sound it has at least."""
        self.activate("record")
        self.start("paplay", "-d", "guitar", self.riffs[0])

        def long_enough():
            return [folder for folder in self.unknown_folders() if (folder / "audio.wav").exists()
                    and (folder / "audio.wav").stat().st_size > RECORDED_BYTES]
        [folder] = self.wait(long_enough, "some sound")
        return folder, len(read_sound(folder))

    def record(self):
        folder, size = self.record_a_little()
        self.activate("record")
        self.adopt_new_take(editable=False)
        self.assertEqual(self.shown.folder, folder)
        self.assertGreaterEqual(len(self.shown.sound), size)

    def duplicate(self):
        original = self.shown
        self.check_shown()
        self.activate("duplicate")
        self.adopt_new_take(original.sound, original.editable)
        self.shown.states, self.shown.heard = [original.state], original.heard

    def edit(self):
        if not self.shown.editable:
            return False
        self.check_shown()
        (onset, pitch), *others = self.shown.state.notes
        if len(others) > 1 and self.random.random() < 0.3:
            self.press("Home", "Delete")
            return self.expect_notes(others)
        up = self.random.random() < 0.5
        self.press("Home", "shift+Up" if up else "shift+Down")
        return self.expect_notes([(onset, pitch + (1 if up else -1)), *others])

    def discard(self):
        if not self.shown.states or self.shown.state.notes == self.shown.heard:
            return False
        self.activate("discard-corrections")
        return self.expect_notes(self.shown.heard)

    def star(self):
        self.check_shown()
        self.activate("star")
        self.expect(self.shown.state._replace(starred=not self.shown.state.starred))

    def show(self, take):
        """Restoring a take that is not deleted just shows it."""
        target = GLib.Variant.new_bytestring(bytes(take.folder))
        self.call_action("Activate", "(sava{sv})", "restore", [target], {})
        self.wait_for_return_of(take)

    def wait_for_return_of(self, take):
        take.deleted = False
        self.deletions = [deletion for deletion in self.deletions if deletion[1] is not take]
        self.shown = self.takes[self.wait_until_shown(take.folder.__eq__)]

    def switch(self):
        others = [take for take in self.listed() if take is not self.shown]
        return bool(others) and self.show(self.random.choice(others))

    def delete(self):
        self.activate("delete")
        self.shown.deleted = True
        self.deletions.append((next(self.clock), self.shown))
        self.find_shown()

    def restore(self):
        deleted = [take for take in self.takes.values() if take.deleted]
        return bool(deleted) and self.show(self.random.choice(deleted))

    def undo(self):
        edits = self.shown.undo
        if not edits and not self.deletions:
            return False
        self.press("ctrl+z")
        if self.deletions and (not edits or self.deletions[-1][0] > edits[-1][0]):
            return self.wait_for_return_of(self.deletions[-1][1])
        return self.expect(self.shown.state._replace(notes=edits.pop()[1]))

    def start_again(self):
        self.deletions = []
        for take in self.takes.values():
            take.undo = []
        self.open_window()
        self.find_shown()

    def quit_and_start(self):
        self.quit()
        self.check_disk(all_saved=True)
        self.start_again()

    def kill_and_start(self):
        """While idle, importing or recording. Changes that were not yet saved may be lost."""
        moment = self.random.choice(["idle", "importing", "recording"])
        riff = self.send_file() if moment == "importing" else None
        recorded, size = self.record_a_little() if moment == "recording" else (None, 0)
        self.kill()
        self.check_disk()
        for take in self.takes.values():
            saved = json.loads((take.folder / "take.json").read_text())
            take.states = take.states[:1] if saved["transcribed"] else []
            take.deleted = (take.folder / "deleted").exists()
        for folder in self.unknown_folders():
            self.assertTrue(riff or folder == recorded, folder)
            sound = self.sounds[riff] if riff else read_sound(folder)
            self.assertGreaterEqual(len(sound), size)
            self.takes[folder] = Take(folder, sound, editable=bool(riff))
        self.assertTrue(recorded is None or recorded in self.takes)
        self.start_again()
        for take in self.takes.values():
            if not (take.folder / "take.json").exists():
                self.show(take)
                self.wait((take.folder / "take.json").exists, "the salvaged take to be saved")

    def test_nothing_is_lost_or_misplaced(self):
        weights = {self.edit: 30, self.switch: 18, self.undo: 14, self.check_shown: 6,
                   self.delete: 7, self.restore: 4, self.open: 5, self.star: 4, self.discard: 4,
                   self.duplicate: 2, self.record: 2, self.quit_and_start: 1.5,
                   self.kill_and_start: 2.5}
        done = []
        while len(done) < COMMANDS:
            [command] = self.random.choices(list(weights), weights.values())
            command = command if self.shown else self.open
            try:
                if command() is not False:
                    done.append(command.__name__)
                self.check_disk()
            except AssertionError as failure:
                raise AssertionError(f"seed {SEED}: {command.__name__} after {done}") from failure
        self.quit()
        self.check_disk(all_saved=True)
        self.assertEqual(self.unknown_folders(), [])
        self.assertEqual(list(self.library.glob("*/.*")), [])
        titles = [take["title"] for take in self.saved_takes().values()]
        self.assertEqual(len(set(titles)), len(titles), titles)
