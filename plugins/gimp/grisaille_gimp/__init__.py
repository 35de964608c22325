"""Grisaille for GIMP 3: pixels in, pixels out, and dialogs."""

import gi

for _library, _version in {"Gimp": "3.0", "GimpUi": "3.0", "Gegl": "0.4", "Babl": "0.1", "Gtk": "3.0"}.items():
    gi.require_version(_library, _version)
