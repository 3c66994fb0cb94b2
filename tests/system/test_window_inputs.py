# SPDX-License-Identifier: GPL-3.0-or-later
"""The real window among devices that come and go: interfaces, a headset and a foot switch."""
import subprocess
import sys

import session_manager
from harness import wait_for
from test_window_recording import RIFF, RecordingTest


class InputTest(RecordingTest):
    def setUp(self):
        super().setUp()
        self.start_sound()

    def wait_for_input(self, *sources):
        self.wait(lambda: tuple(self.open_inputs().values()) == sources, f"{sources} to be open")

    def push(self, pattern, role=None):
        """Activates a widget of any window or menu, as a screen reader does."""
        self.call(self.accessible_name, self.wait_for_text(pattern, role).path,
                  "org.a11y.atspi.Action.DoAction", "(i)", 0)


class Devices(InputTest):
    def test_an_unplugged_interface_ends_the_take_and_is_awaited(self):
        unplug = self.plug_in("usb", "Scarlett 2i2")
        self.prefer(input_device="'Scarlett 2i2'")
        self.open_window()
        self.start_recording()
        self.play(self.riff, "usb")
        unplug()
        self.wait_for_text("“Scarlett 2i2” was unplugged")
        self.assert_riff_is_shown()
        self.assertEqual(self.open_inputs(), {})

        self.plug_in("usb", "Scarlett 2i2")
        self.wait_for_input("usb.input")
        self.wait(lambda: not self.is_enabled("reconnect"), "the message to go")

    def test_between_takes_the_input_follows_the_devices(self):
        self.prefer(input_device="'Scarlett 2i2'")
        self.open_window()
        self.wait_for_text("“Scarlett 2i2” is missing")
        unplug = self.plug_in("usb", "Scarlett 2i2")
        self.wait_for_input("usb.input")
        self.wait(lambda: not self.is_enabled("reconnect"), "the message to go")
        unplug()
        self.wait_for_input("guitar.input")
        self.wait_for_text("“Scarlett 2i2” is missing")

        self.activate("input-device", "pipewire")  # as the last release may have stored it
        self.plug_in("webcam", "Webcam")
        self.set_default("source", "webcam.input")
        self.wait_for_input("webcam.input")
        self.assertFalse(self.is_enabled("reconnect"))

    def test_the_menu_shows_new_devices_without_closing_the_input(self):
        self.open_window()
        self.wait_for_input("guitar.input")
        before = self.open_inputs()
        with open(self.env["ALSA_CONFIG_PATH"], "a") as alsa:
            alsa.write("pcm.old_card { type pulse }\n")
        self.click("Sound Input: Listening")
        self.push("^Device$", "menu item")
        self.wait_for_text("^old_card$")
        self.plug_in("usb", "Scarlett 2i2")
        self.wait_for_text("^Scarlett 2i2$")
        self.assertEqual(self.open_inputs(), before)

    def test_a_bluetooth_headset_is_listened_to_only_when_asked(self):
        self.plug_in("headset", "Headset", ["mono"], properties="device.bus=bluetooth")
        self.set_default("source", "headset.input")
        self.open_window()
        self.wait_for_text("“Headset” keeps its sound quality")
        self.assertEqual(self.open_inputs(), {})
        self.start_recording()
        self.wait_for_input("headset.input")
        self.activate("record")
        self.wait_for_input()
        self.activate("input-device", "Headset")
        self.wait_for_input("headset.input")

    def test_the_other_channel_of_a_take_can_be_opened(self):
        other = self.render([(onset, offset, pitch + 13) for onset, offset, pitch in RIFF], "other")
        self.run_tool("sox", "-M", other, other, "first.wav", "remix", 1, 0)
        self.run_tool("sox", self.riff, "second.wav", "remix", 0, 1)
        self.run_tool("sox", "first.wav", "first.wav", "second.wav", "both.wav")
        self.open_window()
        self.start_recording()
        self.play("both.wav")
        self.activate("record")
        self.wait_for_text("This is channel 1")
        self.wait_until_transcribed()
        self.click("Sound Input: Listening")
        self.push("Open This Take’s Channel 2", "menu item")
        self.wait(lambda: [take["transcribed"] for take in self.saved_takes().values()]
                  == [True, True], "the second take")
        self.assert_riff_is_shown()


class HandsFull(InputTest):
    def test_a_pedal_is_taught_to_record(self):
        self.start_jack()
        self.open_window()
        self.activate("preferences")
        self.push("^Sound$", "tab")
        self.push("^Teach$", "button")
        self.wait_for_text("Tap a pedal now")
        # It is plugged in only now, and taps once every two seconds.
        self.start("jack_midiseq", "pedals", 96000, 0, 60, 4800, stdout=subprocess.DEVNULL,
                   stderr=subprocess.DEVNULL)
        self.wait_for_text("Note 60, channel 1")
        self.wait(lambda: self.state("record"), "the pedal to start a take")
        self.wait(lambda: not self.state("record"), "the pedal to stop it")

    def test_a_pedal_plays_the_take(self):
        self.start_jack()
        self.prefer(foot_switch="{'play': 'note 1 60'}")
        self.open_window(self.riff)
        self.wait_until_transcribed()
        self.start("jack_midiseq", "pedals", 96000, 0, 60, 4800, stdout=subprocess.DEVNULL,
                   stderr=subprocess.DEVNULL)
        self.wait_for_text("^Pause$", "button")

    def test_the_screen_stays_awake_while_recording(self):
        requests = self.folder / "requests"
        with open(requests, "w") as log:
            self.start(sys.executable, session_manager.__file__, stdout=log)
        wait_for(lambda: self.is_on_bus(session_manager.NAME), "the session manager")
        self.open_window()
        self.start_recording()
        self.wait(lambda: requests.read_text() == "awake\n", "the request")
        self.activate("record")
        self.wait(lambda: requests.read_text() == "awake\nmay sleep\n", "its end")
