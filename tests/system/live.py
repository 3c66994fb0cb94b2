# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests and measurements of recording share: a riff, a running `record`, an ear on the
sound server, and a JACK server with a listener for MIDI."""
import json
import signal
import subprocess
import threading
import time
import wave
from array import array

from harness import PROGRAM, Studio, note_f1, read_notes, wait_for

RATE = 48000
RIFF = [(0.2 + 0.4 * index, 0.55 + 0.4 * index, pitch)
        for index, pitch in enumerate([45, 48, 50, 52, 55, 57, 60, 64])]
CLICK_LEVEL = 0.02
MARK_LEVEL = 0.001
RAW = ["--raw", "--format=float32le", f"--rate={RATE}", "--channels=2"]


def wav_seconds(path):
    with wave.open(str(path)) as file:
        return file.getnframes() / file.getframerate()


class Ear:
    """Collects what a source hears, and learns when it did."""

    def __init__(self, studio, source):
        process = studio.start("parec", "-d", source, "--latency-msec=5", *RAW,
                               stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0)
        self.data = bytearray()
        self.origin = float("inf")  # time.monotonic() of frame 0
        thread = threading.Thread(target=self._listen, args=[process.stdout])
        thread.start()
        studio.addCleanup(lambda: (process.terminate(), thread.join()))
        wait_for(lambda: self.data, "sound from the server")

    def _listen(self, stream):
        while data := stream.read(1 << 16):
            self.data += data
            self.origin = min(self.origin, time.monotonic() - len(self.data) / 8 / RATE)

    def channel(self, index):
        return array("f", self.data[:len(self.data) // 8 * 8])[index::2]


def attacks(samples, level=CLICK_LEVEL):
    """The frames at which the sound rises above `level` after a tenth of a second below it."""
    found, last = [], -RATE
    for frame, sample in enumerate(samples):
        if abs(sample) > level:
            if frame - last > RATE // 10:
                found.append(frame)
            last = frame
    return found


def off(moment, times):
    """How far after the nearest of `times` it is."""
    return min((moment - other for other in times), key=abs)


class MidiListener:
    """Connects to the program's port. `messages` holds (time.monotonic(), status, data, data)."""

    def __init__(self, studio):
        process = studio.start("stdbuf", "-oL", "jack_midi_dump", stdout=subprocess.PIPE,
                               stderr=subprocess.DEVNULL, text=True)
        self.messages = []
        thread = threading.Thread(target=self._listen, args=[process.stdout])
        thread.start()
        studio.addCleanup(lambda: (process.terminate(), thread.join()))
        wait_for(lambda: not studio.run_tool("jack_connect", "Riffscribe:Guitar",
                                             "midi-monitor:input", status=None).returncode,
                 "the MIDI port")

    def _listen(self, lines):
        for line in lines:
            words = line.partition(":")[2].split()[:3]
            self.messages.append((time.monotonic(), *(int(word, 16) for word in words)))

    def of_kind(self, status):
        return [message for message in self.messages if message[1] & 0xf0 == status]

    def sounding(self):
        return len(self.of_kind(0x90)) - len(self.of_kind(0x80))


class LiveStudio(Studio):
    def setUp(self):
        super().setUp()
        self.start_sound()

    def record(self, *arguments, seconds=600, wrapper=()):
        """Returns the process once it is recording."""
        self.log = self.folder / "record.log"
        with open(self.log, "w") as log:
            process = self.start(*wrapper, PROGRAM, "record", "--seconds", seconds, *arguments,
                                 stdout=subprocess.DEVNULL, stderr=log)
        wait_for(lambda: "Recording" in self.log.read_text() or process.poll() is not None,
                 "recording to start")
        return process

    def read_samples(self, path):
        self.run_tool("sox", path, "-r", RATE, "-c", 1, "-t", "f32", "samples.raw")
        return array("f", (self.folder / "samples.raw").read_bytes())

    def assert_heard_the_riff(self, path):
        played, heard = read_notes(self.folder / "riff.csv"), read_notes(self.folder / path)
        self.assertGreater(note_f1(played, heard, heard[0]["onset"] - played[0]["onset"]), 0.9)

    def take_folder(self):
        [path] = self.library.glob("*/take.json")
        return path.parent

    def take(self):
        return json.loads((self.take_folder() / "take.json").read_text())

    def grid(self):
        return self.take()["ideas"][0]["grid"]

    def recorded_seconds(self):
        return wav_seconds(self.take_folder() / "audio.wav")

    def record_on(self, seconds):
        end = self.recorded_seconds() + seconds
        wait_for(lambda: self.recorded_seconds() >= end, "more sound to be recorded")

    def least_lag(self, over_seconds):
        """The clock less the take's length. It stays the same for as long as time stays true."""
        end, least = time.monotonic() + over_seconds, float("inf")
        while time.monotonic() < end:
            recorded = self.recorded_seconds()
            least = min(least, time.monotonic() - recorded)
            time.sleep(0.02)
        return least

    def play_on_the_click(self, tempo=100, count=8, clicks_from=("--metronome",)):
        """Records a player who hears the metronome and is never early or late, with the clicks
        spilling into the input. Returns by how many seconds the take has each note off its beat,
        and each beat off the click in its WAV. `clicks_from` are the options that make clicks."""
        beat = 60 / tempo
        lead = 2 * RATE  # of silence, in which the player finds the beat
        notes = [(index * beat, (index + 0.7) * beat, RIFF[index % 8][2]) for index in range(count)]
        phrase = self.read_samples(self.render(notes))
        ear = Ear(self, "speaker.monitor")
        recorder = self.record(*clicks_from, "--tempo", tempo, "--meter", "3/4", "--channel", 1,
                               "--device", "speaker.monitor", "-o", "heard.csv")
        wait_for(lambda: max(ear.channel(1)) > CLICK_LEVEL, "a click")

        # The player is on the left, after one faint sample that shows where its sound starts.
        # The right, which is not recorded, has the clicks alone.
        player = self.start("pacat", "-d", "speaker", "--latency-msec=500", *RAW,
                            stdin=subprocess.PIPE)

        def play(samples):
            frames = array("f", bytes(8 * len(samples)))
            frames[::2] = array("f", samples)
            player.stdin.write(frames)
            player.stdin.flush()

        def own_sound():
            return [left - right for left, right in zip(ear.channel(0), ear.channel(1))]

        def clicks():
            return attacks(ear.channel(1))

        play([0] * (lead // 4) + [MARK_LEVEL] + [0] * lead)
        mark = wait_for(lambda: attacks(own_sound(), MARK_LEVEL / 2), "the player's mark")[0]
        play([0] * round((clicks()[-1] - mark - lead - 1) % (beat * RATE)) + list(phrase))
        player.stdin.close()
        player.wait()
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0)

        # On a busy machine the player or the click may slip: that is not the take's error.
        first_pluck = attacks(own_sound())[0] - attacks(phrase)[0]
        heard_clicks = [frame / RATE for frame in clicks()]
        beats = self.grid()["beats"]
        beats += [beats[0] - before * beat for before in (1, 2, 3)]  # the count-in
        heard = read_notes(self.folder / "heard.csv")
        start = heard[0]["onset"]
        self.assertGreater(note_f1(read_notes(self.folder / "riff.csv"), heard, start), 0.8)
        note_errors = [off(note["onset"], beats) - off(first_pluck / RATE + onset, heard_clicks)
                       for onset, _, pitch in notes for note in heard
                       if note["pitch"] == pitch and abs(note["onset"] - start - onset) < beat / 2]

        recorded = self.read_samples(self.take_folder() / "audio.wav")
        del recorded[int((start - 0.1) * RATE):]
        return note_errors, [-off(frame / RATE, beats)
                             for frame in attacks(recorded)]
