# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing the input and its channel with `record`, on a laptop with audio interfaces."""
import signal
import unittest

from harness import STEREO, wait_for
from live import RATE, RIFF, Ear, LiveStudio

QUADRAPHONIC = [*STEREO, "rear-left", "rear-right"]
EIGHTEEN = [f"aux{index}" for index in range(18)]
OTHER_TUNE = [(onset, offset, pitch + 13) for onset, offset, pitch in RIFF]


class Inputs(LiveStudio):
    def record_while(self, path, device, channels, *arguments):
        recorder = self.record(*arguments, "-o", "heard.csv")
        self.play(path, device, channels)
        self.record_on(0.3)
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0, self.log.read_text())

    def test_devices_have_the_names_that_the_desktop_shows(self):
        self.plug_in("first", "Scarlett 2i2", ["mono"])
        self.plug_in("second", "Scarlett 2i2", ["mono"])
        self.plug_in("desk", "Mesa de Mistura Ágil", EIGHTEEN)
        inputs, outputs = self.riffscribe("devices").stdout.split("Outputs:")
        self.assertEqual(inputs.splitlines()[1:], [
            "  default\t2 channels, the default",
            "  Built-in Microphone\t2 channels, chosen in the sound settings",
            "  Mesa de Mistura Ágil\t18 channels",
            "  Scarlett 2i2\t1 channel",
            "  Scarlett 2i2 (2)\t1 channel"])
        self.assertIn("  Speakers\t2 channels, chosen in the sound settings\n", outputs)
        self.assertIn("does not name one device", self.riffscribe(
            "record", "--seconds", 1, "--device", "scarlett", status=1).stderr)

    def test_each_way_of_naming_an_input(self):
        self.plug_in("usb", "Interface Ágil")
        for name, source in [("ágil", "usb"), ("usb.input", "usb"), ("default", "guitar"),
                             ("pulse", "guitar"), ("pipewire", "guitar")]:
            with self.subTest(name):
                recorder = self.record("--device", name)
                self.assertEqual(list(self.open_inputs().values()), [f"{source}.input"])
                self.stop(recorder)
                wait_for(lambda: not self.open_inputs(), "the input to close")

    def test_the_second_half_of_a_split_interface(self):
        self.plug_in("left", "Scarlett Input 1", ["mono"])
        self.plug_in("right", "Scarlett Input 2", ["mono"])
        self.record_while(self.render(RIFF), "right", None, "--device", "input 2")
        self.assert_heard_the_riff("heard.csv")

    def test_any_channel_of_a_big_interface_comes_unmixed(self):
        self.plug_in("desk", "Mixing Desk", EIGHTEEN)
        self.run_tool("sox", "-M", self.render(OTHER_TUNE, "other"), self.render(RIFF), "-t",
                      "wavpcm", "desk.wav", "remix", *[1] * 16, 2, 1)
        self.record_while("desk.wav", "desk", EIGHTEEN, "--device", "desk", "--channel", 17)
        self.assert_heard_the_riff("heard.csv")
        self.assertEqual(list(self.take_folder().glob("channel-*")), [])

    def test_playback_on_the_rear_pair_is_never_taken_for_the_guitar(self):
        self.plug_in("usb", "Interface", QUADRAPHONIC)
        self.set_default("source", "usb.input")
        self.run_tool("sox", "-M", self.render(OTHER_TUNE, "other"), self.render(RIFF), "-t",
                      "wavpcm", "four.wav", "remix", 0, "2v0.1", 1, 1)
        self.record_while("four.wav", "usb", QUADRAPHONIC)
        self.assert_heard_the_riff("heard.csv")
        self.assertEqual(list(self.take_folder().glob("channel-*")), [])

    def test_a_tap_and_hiss_on_the_first_channel_do_not_hide_the_guitar(self):
        mono = ["-r", RATE, "-c", 1, "-b", 16]
        self.run_tool("sox", "-R", "-n", *mono, "tap.wav", "synth", 0.02, "noise", "pad", 0.1)
        self.run_tool("sox", "-R", "-n", *mono, "hiss.wav", "synth", 4, "noise", "gain", -45)
        self.run_tool("sox", "-m", "tap.wav", "hiss.wav", "first.wav")
        self.run_tool("sox", self.render(RIFF), *mono, "second.wav", "gain", -12, "pad", 0.5)
        self.run_tool("sox", "-M", "first.wav", "second.wav", "both.wav")
        self.record_while("both.wav", "guitar", None)
        self.assert_heard_the_riff("heard.csv")

    def test_a_second_guitar_is_kept_beside_the_take(self):
        self.run_tool("sox", "-M", self.render(OTHER_TUNE[:5], "other"), self.render(RIFF),
                      "both.wav")
        self.record_while("both.wav", "guitar", None)
        [other] = self.take_folder().glob("channel-*.wav")
        self.assertIn(str(other), self.log.read_text())
        self.riffscribe("transcribe", other, "-o", "other-heard.csv")
        self.assert_heard_the_riff("heard.csv" if other.stem == "channel-1" else "other-heard.csv")

    def test_unplugging_stops_and_keeps_the_take(self):
        for arguments in [["--device", "scarlett"], []]:
            with self.subTest(arguments):
                unplug = self.plug_in("usb", "Scarlett 2i2")
                self.set_default("source", "usb.input")
                recorder = self.record(*arguments, "-o", "heard.csv")
                self.play(self.render(RIFF), "usb")
                unplug()
                self.assertEqual(recorder.wait(), 1)
                self.assertIn("“Scarlett 2i2” was unplugged", self.log.read_text())
                self.assert_heard_the_riff("heard.csv")

    def test_the_metronome_stays_on_its_own_output(self):
        unplug = self.plug_in("phones", "Studio Headphones", kind="output")
        phones, speakers = Ear(self, "phones.monitor"), Ear(self, "speaker.monitor")
        recorder = self.record("--metronome", "--tempo", 240, "--output-device", "headph")
        wait_for(lambda: max(phones.channel(0)) > 0.02, "a click")
        unplug()
        wait_for(lambda: "“Studio Headphones” was unplugged" in self.log.read_text(), "a word")
        self.record_on(0.6)
        self.assertEqual(max(speakers.channel(0)), 0)
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0)

    def test_other_devices_may_go_and_the_default_output_moves(self):
        unplug_webcam = self.plug_in("webcam", "Webcam")
        unplug_phones = self.plug_in("phones", "Studio Headphones", kind="output")
        self.set_default("sink", "phones")
        phones, speakers = Ear(self, "phones.monitor"), Ear(self, "speaker.monitor")
        recorder = self.record("--metronome", "--tempo", 240)
        wait_for(lambda: max(phones.channel(0)) > 0.02, "a click")
        unplug_webcam()
        unplug_phones()
        wait_for(lambda: max(speakers.channel(0)) > 0.02, "a click from the speakers")
        self.record_on(0.3)
        recorder.send_signal(signal.SIGINT)
        self.assertEqual(recorder.wait(), 0)
        self.assertNotIn("stopped", self.log.read_text())

    def test_no_signal_waits_for_the_count_in(self):
        self.record("--metronome", "--tempo", 80, "--count-in", 1)
        wait_for(lambda: "no signal" in self.log.read_text(), "the warning")
        self.assertGreater(self.recorded_seconds(), 3 + 3.5)

    def test_alsa_works_without_a_sound_server(self):
        (self.folder / "home/alsa.conf").write_text(
            f'pcm.default {{ type pulse server "{self.env["PULSE_SERVER"]}" }}\n')
        self.env["PULSE_SERVER"] = f"unix:{self.folder}/none"
        self.assertIn("default\t2 channels, the default", self.riffscribe("devices").stdout)
        self.riffscribe("record", "--seconds", 0.5)
        self.assertEqual(self.recorded_seconds(), 0.5)


if __name__ == "__main__":
    unittest.main()
