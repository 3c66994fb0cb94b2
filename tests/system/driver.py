# SPDX-License-Identifier: GPL-3.0-or-later
"""Drives the real window as a user would, and reads it as a screen reader does.

    class Example(WindowTest):
        def test_it(self):
            self.open_window(self.render(RIFF))
            self.wait_until_transcribed()
            self.press("ctrl+2")
            self.click("Main Menu")
            self.wait_for_text("Preferences")
            notes = self.export_notes()

Actions and the accessibility tree are reached over the test's own bus, the keyboard and pointer
through xdotool. A test fails if the program crashes, or GTK warns of anything."""
import json
import re
import shutil
import subprocess
from collections import namedtuple
from pathlib import Path

from gi.repository import Gio, GLib

from harness import PATIENCE, PROGRAM, Studio, read_notes, wait_for

APP_ID = "io.github.riffscribe.Riffscribe"
APP_PATH = "/" + APP_ID.replace(".", "/")
WINDOW_PATH = APP_PATH + "/window/1"
ACCESSIBLE = "org.a11y.atspi.Accessible"
REGISTRY = "org.a11y.atspi.Registry"
ROOT_PATH = "/org/a11y/atspi/accessible/root"
WINDOW_COORDINATES = 1
LABELLED_BY = 2
COMPLAINT = re.compile(r"-(WARNING|CRITICAL|ERROR) \*\*|Sanitizer|runtime error")

Widget = namedtuple("Widget", "name path")


class WindowTest(Studio):
    """Has a screen. The sound server is started by the tests that want one."""

    screen_size = "1440x900"

    def setUp(self):
        super().setUp()
        self.start_screen(self.screen_size)
        address = self.env["DBUS_SESSION_BUS_ADDRESS"]
        self.env.update(AT_SPI_BUS_ADDRESS=address, GTK_A11Y="atspi")
        self.bus = Gio.DBusConnection.new_for_address_sync(
            address, Gio.DBusConnectionFlags.AUTHENTICATION_CLIENT
            | Gio.DBusConnectionFlags.MESSAGE_BUS_CONNECTION)
        self.addCleanup(self.bus.close_sync)
        self.start(shutil.which("at-spi2-registryd", path="/usr/libexec:/usr/lib"),
                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_for(lambda: self.is_on_bus(REGISTRY), "the accessibility registry")
        self.log = self.folder / "window.log"
        self.program = None
        self.addCleanup(self.check_log)

    def check_log(self):
        if self.log.exists():
            text = self.log.read_text(errors="replace")
            self.assertFalse(COMPLAINT.search(text), text)

    def call(self, name, path, method, signature=None, *values):
        interface, _, member = method.rpartition(".")
        parameters = GLib.Variant(signature, values) if signature else None
        reply = self.bus.call_sync(name, path, interface, member, parameters, None,
                                   Gio.DBusCallFlags.NO_AUTO_START, PATIENCE * 1000).unpack()
        return reply[0] if reply else None

    def is_on_bus(self, name):
        return self.call("org.freedesktop.DBus", "/", "org.freedesktop.DBus.NameHasOwner", "(s)",
                         name)

    def wait(self, condition, what):
        """As wait_for(), but gives up at once if the program ends. Things come and go while they
        are being asked about, so a refusal on the bus counts as not yet."""
        def attempt():
            self.assertIsNone(self.program.poll(), f"it ended while waiting for {what}")
            try:
                return condition()
            except GLib.Error:
                return None
        return wait_for(attempt, what)

    # Starting and ending

    def prefer(self, **settings):
        """Before open_window(). Values are GVariant text: prefer(tuning="'drop-d'", capo=2)."""
        path = Path(self.env["XDG_CONFIG_HOME"]) / "glib-2.0/settings/keyfile"
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = [f"{key.replace('_', '-')}={value}\n" for key, value in settings.items()]
        with open(path, "a") as file:
            file.writelines([f"[{APP_PATH[1:]}]\n", *lines])

    def open_window(self, *arguments):
        with open(self.log, "a") as log:
            self.program = self.start(PROGRAM, *arguments, stderr=log)
        self.addCleanup(self.end_quietly, self.program)
        self.wait(lambda: self.is_enabled("record"), "the window")
        self.window = self.wait(self.list_windows, "the window to appear")[0]
        self.focus_window()
        windows = self.wait(lambda: self.call(REGISTRY, ROOT_PATH, ACCESSIBLE + ".GetChildren"),
                            "the accessibility tree")
        self.accessible_name = windows[-1][0]
        [(_, path), *_] = self.wait(
            lambda: self.call(self.accessible_name, ROOT_PATH, ACCESSIBLE + ".GetChildren"),
            "the window in the accessibility tree")
        self.wait(lambda: self.extents(path)[2], "the window to have a size")
        self.border = -self.extents(path)[0]

    def end_quietly(self, program):
        if program.poll() is None:
            program.terminate()
            self.assertEqual(program.wait(PATIENCE), 0)

    def quit(self):
        self.activate("app.quit")
        self.assertEqual(self.program.wait(PATIENCE), 0)
        wait_for(lambda: not self.is_on_bus(APP_ID), "the program to leave the bus")

    def kill(self):
        self.program.kill()
        self.program.wait()
        wait_for(lambda: not self.is_on_bus(APP_ID), "the program to leave the bus")

    # Actions: "record" is the window's, "app.quit" the application's

    def call_action(self, method, signature, action, *values):
        path = APP_PATH if action.startswith("app.") else WINDOW_PATH
        return self.call(APP_ID, path, f"org.gtk.Actions.{method}", signature,
                         action.removeprefix("app."), *values)

    def is_enabled(self, action):
        return self.call_action("Describe", "(s)", action)[0]

    def state(self, action):
        return self.call_action("Describe", "(s)", action)[2][0]

    def activate(self, action, target=None):
        """Waits until the action is enabled. `target` is a string or an integer."""
        self.wait(lambda: self.is_enabled(action), f"“{action}” to be enabled")
        kind = "i" if isinstance(target, int) else "s"
        targets = [] if target is None else [GLib.Variant(kind, target)]
        self.call_action("Activate", "(sava{sv})", action, targets, {})

    # Reading the window

    def ask_each(self, paths, interface, method, parameters=None):
        """Asks them all at once, which is many times quicker. One that has gone is left out."""
        results = {}
        for path in paths:
            self.bus.call(self.accessible_name, path, interface, method, parameters, None,
                          Gio.DBusCallFlags.NONE, PATIENCE * 1000, None,
                          lambda _, result, path: results.update({path: result}), path)
        while len(results) < len(paths):
            GLib.MainContext.default().iteration(True)
        return {path: self.bus.call_finish(results[path]).unpack()[0]
                for path in paths if not results[path].had_error()}

    def walk(self):
        """Each Widget of every window. GTK 4.8 includes stack pages that are not on show."""
        paths, level = [], [ROOT_PATH]
        while level:
            children = self.ask_each(level, ACCESSIBLE, "GetChildren").values()
            level = list(dict.fromkeys(path for family in children for _, path in family))
            paths += level
        names = self.ask_each(paths, "org.freedesktop.DBus.Properties", "Get",
                              GLib.Variant("(ss)", (ACCESSIBLE, "Name")))
        names.update(self.read_labels([path for path, name in names.items() if not name]))
        return [Widget(name, path) for path, name in names.items()]

    def read_labels(self, paths):
        """The text of the label of each widget that has one. GTK 4.18 names menu items only so."""
        labels = {targets[0][1]: path
                  for path, relations in self.ask_each(paths, ACCESSIBLE, "GetRelationSet").items()
                  for kind, targets in relations if kind == LABELLED_BY and targets}
        texts = self.ask_each(labels, "org.a11y.atspi.Text", "GetText",
                              GLib.Variant("(ii)", (0, -1)))
        return {labels[label]: text for label, text in texts.items()}

    def role(self, widget):
        return self.call(self.accessible_name, widget.path, ACCESSIBLE + ".GetRoleName")

    def extents(self, path):
        return self.call(self.accessible_name, path, "org.a11y.atspi.Component.GetExtents", "(u)",
                         WINDOW_COORDINATES)

    def bounds(self, widget):
        """x, y, width and height, from inside its window's border. GTK 4.18 counts from minus that
        border, which is put right here. It also leaves out the padding of each container, so there
        a position may be a few pixels short."""
        x, y, width, height = self.extents(widget.path)
        return x + self.border, y + self.border, width, height

    def matching(self, pattern, role=None):
        """Yields the widgets on the screen whose name has the regular expression in it."""
        return (widget for widget in self.walk()
                if re.search(pattern, widget.name) and role in (None, self.role(widget))
                and min(self.bounds(widget)[2:]) > 0)

    def wait_for_text(self, pattern, role=None):
        return self.wait(lambda: next(self.matching(pattern, role), None), f"“{pattern}”")

    # Keyboard and pointer

    def list_windows(self):
        """The ids of the program's visible windows, oldest first."""
        found = self.run_tool("xdotool", "search", "--onlyvisible", "--pid", self.program.pid,
                              status=None)
        return sorted(found.stdout.split(), key=int)

    def focus_window(self, window=None):
        """With no window manager, nothing else gives a window the keyboard."""
        self.run_tool("xdotool", "windowfocus", "--sync", window or self.window)

    def focus_dialog(self):
        self.focus_window(self.wait(lambda: self.list_windows()[1:], "a second window")[-1])

    def press(self, *keys):
        self.run_tool("xdotool", "key", *keys)

    def enter(self, text):
        self.run_tool("xdotool", "type", "--", text)
        self.press("Return")

    def click_at(self, x, y, button=1):
        """In the main window."""
        self.run_tool("xdotool", "mousemove", "--window", self.window, round(x), round(y),
                      "click", button)

    def click(self, pattern, role=None, button=1):
        """Clicks the middle of a widget of the main window, once it has stopped moving."""
        widget = self.wait_for_text(pattern, role)
        x, y, width, height = self.wait_until_still(widget)
        self.click_at(self.border + x + width / 2, self.border + y + height / 2, button)

    def wait_until_still(self, widget):
        """Returns its bounds."""
        seen = []

        def still():
            seen.append(self.bounds(widget))
            return seen[-3:] == seen[-1:] * 3
        self.wait(still, f"“{widget.name}” to stop moving")
        return seen[-1]

    # Takes

    def start_recording(self):
        self.activate("record")
        self.wait_for_text(r"^Recording \d")

    def wait_until_transcribed(self):
        """Waits for a take to be on show, with no work left on it."""
        self.wait(lambda: self.is_enabled("export") and not self.is_enabled("cancel"),
                  "the transcription")

    def export(self, name):
        path = self.folder / name
        path.unlink(missing_ok=True)
        self.activate("export-to", str(path))
        self.wait(path.exists, f"the export of {name}")
        return path

    def export_notes(self):
        return read_notes(self.export("exported.csv"))

    def saved_takes(self):
        """The contents of the library's take files, by folder."""
        return {path.parent: json.loads(path.read_text())
                for path in sorted(self.library.glob("[!.]*/take.json"))}
