# SPDX-License-Identifier: GPL-3.0-or-later
"""A mock of the desktop's session manager. It prints each request to stay awake, and its end."""
from gi.repository import Gio, GLib

NAME = "org.gnome.SessionManager"
INTERFACE = f"""<node><interface name="{NAME}">
  <method name="Inhibit"><arg type="s"/><arg type="u"/><arg type="s"/><arg type="u"/>
    <arg type="u" direction="out"/></method>
  <method name="Uninhibit"><arg type="u"/></method>
  <method name="RegisterClient"><arg type="s"/><arg type="s"/><arg type="o" direction="out"/>
  </method>
</interface></node>"""
IDLE = 8


def answer(bus, sender, path, interface, method, arguments, call):
    if method == "Inhibit" and arguments[3] & IDLE:
        print("awake", flush=True)
    elif method == "Uninhibit":
        print("may sleep", flush=True)
    call.return_value({"Inhibit": GLib.Variant("(u)", [1]),
                       "RegisterClient": GLib.Variant("(o)", ["/client"])}.get(method))


if __name__ == "__main__":
    session = Gio.bus_get_sync(Gio.BusType.SESSION)
    session.register_object("/" + NAME.replace(".", "/"),
                            Gio.DBusNodeInfo.new_for_xml(INTERFACE).interfaces[0], answer)
    Gio.bus_own_name_on_connection(session, NAME, Gio.BusNameOwnerFlags.NONE)
    GLib.MainLoop().run()
