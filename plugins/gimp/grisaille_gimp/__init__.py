"""Grisaille for GIMP 3: pixels in, pixels out, and dialogs."""

import gi

gi.require_versions({"Gimp": "3.0", "GimpUi": "3.0", "Gegl": "0.4", "Babl": "0.1", "Gdk": "3.0", "Gtk": "3.0"})
