# SPDX-License-Identifier: GPL-3.0-or-later
"""A window to drag files from, as from a file manager: drag_source.py FILE..."""
import sys

import gi


def main():
    gi.require_versions({"Gdk": "4.0", "Gtk": "4.0"})
    from gi.repository import Gdk, Gio, GLib, Gtk

    uris = "".join(Gio.File.new_for_path(path).get_uri() + "\r\n" for path in sys.argv[1:])
    content = Gdk.ContentProvider.new_for_bytes("text/uri-list", GLib.Bytes.new(uris.encode()))
    window = Gtk.Window(decorated=False, default_width=100, default_height=100)
    source = Gtk.DragSource(content=content)
    source.connect("drag-begin", lambda *_: print("dragging", flush=True))
    window.add_controller(source)
    window.present()
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
