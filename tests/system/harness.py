# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the built program as a user would: with private folders and, in a Studio, a private screen,
session bus and sound server. RIFFSCRIBE names another program to test, such as an installed one."""
import csv
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("RIFFSCRIBE", ROOT / "build/src/riffscribe"))
# Only a hang should reach it, however busy the machine is.
PATIENCE = int(os.environ.get("RIFFSCRIBE_PATIENCE", 120))
STEREO = ("front-left", "front-right")


def wait_for(condition, what, seconds=PATIENCE):
    """Returns the first true value of condition()."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.05)
    return value


def read_notes(path):
    """The rows of a notes CSV, with numbers as numbers and empty cells as None."""
    def value(name, text):
        if name == "techniques":
            return text
        return None if not text else float(text) if "." in text else int(text)

    with open(path, newline="", encoding="utf-8") as file:
        return [{name: value(name, text) for name, text in row.items()}
                for row in csv.DictReader(file)]


def write_notes(path, notes):
    """Writes (onset, offset, pitch) or (onset, offset, pitch, string, fret) rows."""
    header = ["onset", "offset", "pitch", "string", "fret"][:len(notes[0])]
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([header, *notes])
    return path


def note_f1(expected, found, shift=0.0):
    """Note F1 of two lists of rows, with onsets within 50 ms after `shift` is added to expected."""
    left = list(found)
    for note in expected:
        near = [other for other in left if other["pitch"] == note["pitch"]
                and abs(other["onset"] - note["onset"] - shift) <= 0.05]
        if near:
            left.remove(near[0])
    return 2 * (len(found) - len(left)) / max(len(expected) + len(found), 1)


class ProgramTest(unittest.TestCase):
    """Each test has self.folder to work in, and self.env with no display and no sound."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="riffscribe-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        home = self.folder / "home"
        (home / "run").mkdir(parents=True, mode=0o700)
        (home / "alsa.conf").write_text("")
        self.library = home / "data/riffscribe/takes"
        self.env = {name: value for name, value in os.environ.items()
                    if name == "PATH" or name.endswith("SAN_OPTIONS")}
        self.env.update(
            HOME=str(home), LC_ALL="C.UTF-8", XDG_RUNTIME_DIR=str(home / "run"),
            XDG_DATA_HOME=str(home / "data"), XDG_CONFIG_HOME=str(home / "config"),
            XDG_STATE_HOME=str(home / "state"), XDG_CACHE_HOME=str(ROOT / "build/test-cache"),
            ALSA_CONFIG_PATH=str(home / "alsa.conf"), GSETTINGS_BACKEND="keyfile",
            JACK_NO_START_SERVER="1", JACK_DEFAULT_SERVER=self.folder.name)

    def run_tool(self, *command, status=0, **options):
        """Runs any command in self.folder and checks its exit status, unless that is None."""
        options = {"env": self.env, "cwd": self.folder, "timeout": PATIENCE, **options}
        result = subprocess.run([str(word) for word in command], capture_output=True,
                                stdin=subprocess.DEVNULL, encoding="utf-8", errors="replace",
                                **options)
        if status is not None:
            self.assertEqual(result.returncode, status, f"{command}\n{result.stderr}")
        return result

    def riffscribe(self, *arguments, **options):
        return self.run_tool(PROGRAM, *arguments, **options)

    def start(self, *command, **options):
        """Starts a command in the background. It is ended with the test."""
        options = {"env": self.env, "cwd": self.folder, "stdin": subprocess.DEVNULL, **options}
        process = subprocess.Popen([str(word) for word in command], **options)
        self.addCleanup(self.stop, process)
        return process

    @staticmethod
    def stop(process):
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        for stream in (process.stdout, process.stderr):
            if stream:
                stream.close()

    def speak(self, locale):
        """Makes a locale such as pt_PT, and runs later commands in it."""
        self.run_tool("localedef", "-i", locale, "-f", "UTF-8", self.folder / f"{locale}.UTF-8")
        self.env.update(LOCPATH=str(self.folder), LC_ALL=f"{locale}.UTF-8")

    def render(self, notes, name="riff"):
        """Synthesises rows as write_notes() takes them. Returns the WAV; NAME.csv is beside it."""
        self.riffscribe("export", write_notes(self.folder / f"{name}.csv", notes),
                        "-o", f"{name}.wav")
        return self.folder / f"{name}.wav"


class Studio(ProgramTest):
    """A laptop with PipeWire. What play() plays arrives at its microphone, the default input, and
    its output is at speaker.monitor."""

    def start_sound(self):
        """May be called again after self.stop(self.sound_server)."""
        folder = Path(self.env["XDG_RUNTIME_DIR"])
        self.env["PULSE_SERVER"] = f"unix:{folder}/pulse/native"
        Path(self.env["ALSA_CONFIG_PATH"]).write_text(
            "pcm.default { type pulse }\nctl.default { type pulse }\n")
        self.sound_server = self.start(ROOT / "tests/support/sound-server.sh", folder,
                                       stderr=subprocess.DEVNULL)
        self.plug_in("speaker", "Speakers", kind="output")
        self.plug_in("guitar", "Built-in Microphone")
        self.set_default("sink", "speaker")
        self.set_default("source", "guitar.input")

    def plug_in(self, name, description, channels=STEREO, kind="input", properties=""):
        """Adds the source NAME.input, which hears what is played to the sink NAME, or else just an
        "output". Returns a function that unplugs it."""
        modules = self.run_tool(ROOT / "tests/support/sound-device.sh", self.env["XDG_RUNTIME_DIR"],
                                kind, name, description, ",".join(channels), properties).stdout
        return lambda: [self.run_tool("pactl", "unload-module", each) for each in modules.split()]

    def set_default(self, kind, name):
        """`kind` is "source" or "sink"."""
        def is_set():
            self.run_tool("pactl", f"set-default-{kind}", name, status=None)
            return self.run_tool("pactl", f"get-default-{kind}").stdout.strip() == name
        wait_for(is_set, f"the default {kind}")

    def open_inputs(self):
        """For each stream that is being recorded: its number, and the name of its source."""
        def listed(what):
            text = self.run_tool("pactl", "list", "short", what).stdout
            return [line.split("\t")[:2] for line in text.splitlines()]
        names = dict(listed("sources"))
        return {stream: names.get(source) for stream, source in listed("source-outputs")}

    def start_jack(self, rate=48000, period=256):
        self.addCleanup(self.unregister_jack)
        self.launch_jack(rate, period)

    def launch_jack(self, rate=48000, period=256):
        self.jack_server = self.start("jackd", "--no-realtime", "--sync", "-d", "dummy", "-r", rate,
                                      "-p", period, stdout=subprocess.DEVNULL,
                                      stderr=subprocess.DEVNULL)
        self.run_tool("jack_wait", "--wait", "--timeout", "60")

    def unregister_jack(self):
        """A machine has places for eight JACK servers, and one that dies keeps its place until a
        server of the same name ends properly. Without this the user's own could not start."""
        if self.jack_server.returncode != 0:
            self.launch_jack()
            self.stop(self.jack_server)

    def start_screen(self, size="1440x900"):
        screen = self.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen",
                            "0", f"{size}x24", stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                            text=True)
        self.env.update(DISPLAY=":" + screen.stdout.readline().strip(), GDK_BACKEND="x11",
                        GSK_RENDERER="cairo", GTK_A11Y="none", GIO_USE_VFS="local",
                        ADW_DISABLE_PORTAL="1")
        bus = self.start("dbus-daemon", "--session", "--nofork", "--print-address",
                         stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.env["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()

    def play(self, path, device="guitar", channels=None):
        """Returns when the file has been played. `channels` names those of the file."""
        layout = [f"--channel-map={','.join(channels)}"] if channels else []
        self.run_tool("paplay", "-d", device, "--latency-msec=300", *layout, path)

    def screenshot(self, path):
        self.run_tool("import", "-window", "root", path)
