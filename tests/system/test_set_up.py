# SPDX-License-Identifier: GPL-3.0-or-later
"""What the scripts ask of apt, against stand-ins for it that change nothing."""
import unittest

from harness import ROOT, ProgramTest

SOUND_SERVERS = {"pulseaudio", "pipewire", "pipewire-pulse", "pipewire-audio", "pipewire-alsa",
                 "pipewire-jack", "wireplumber"}
STAND_INS = {
    "id": "echo 0",
    "dpkg-query": 'case " $INSTALLED " in *" $4 "*) echo installed ;; esac',
    # Refuses what is in CONFLICTING, as apt-get does when --no-remove forbids what that takes.
    "apt-get": '''[ "$1" = install ] || exit 0
                  for word; do case " $CONFLICTING " in *" $word "*) exit 100 ;; esac; done
                  case "$*" in *--simulate*) ;; *) echo "$@" >>asked ;; esac'''}


class SetUp(ProgramTest):
    def install(self, packages, installed="", conflicting="", status=0):
        """Returns the words of the apt-get command that installed them, and the messages."""
        for name, script in STAND_INS.items():
            (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (self.folder / name).chmod(0o755)
        (self.folder / "asked").write_text("")
        env = {**self.env, "PATH": f"{self.folder}:{self.env['PATH']}", "INSTALLED": installed,
               "CONFLICTING": conflicting}
        result = self.run_tool("bash", "-euc", f'source "$0"; install_packages {packages}',
                               ROOT / "tools/packages.sh", env=env, status=status)
        return set((self.folder / "asked").read_text().split()), result.stderr

    def test_nothing_is_removed_and_no_sound_server_installed(self):
        lists = "build runtime check ci lab training".split()
        asked, _ = self.install(" ".join(f'"${{{name}_packages[@]}}"' for name in lists))
        self.assertLessEqual({"libgtk-4-dev", "--no-remove", "--no-install-recommends"}, asked)
        self.assertFalse(asked & SOUND_SERVERS)

    def test_the_jack_that_is_there_stays(self):
        self.assertEqual(self.install("'jackd2|jackd1'", installed="jackd1")[0], set())
        asked, _ = self.install('"${build_packages[@]}"', conflicting="libjack-jackd2-dev")
        self.assertIn("libjack-dev", asked)

    def test_a_conflict_is_reported(self):
        _, messages = self.install("sox", conflicting="sox", status=1)
        self.assertIn("not allowed to remove", messages)


if __name__ == "__main__":
    unittest.main()
