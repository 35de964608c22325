"""`grisaille presets`."""

from __future__ import annotations

import argparse

from .. import catalog
from ..catalog import presets
from . import console, flags


def run(options: argparse.Namespace) -> int:
    if options.save is not None:
        method, settings = flags.method_and_settings(options)
        presets.save(options.save, presets.Preset(method.id, method.changed(settings)))
        console.reassure(f"Saved in {presets.file()}")
    elif options.method or options.preset or flags.given_parameters(options):
        raise ValueError("to keep these settings, give them a name with --save")
    elif options.delete is not None:
        presets.delete(options.delete)
    else:
        known, faults = catalog.usable_presets()
        for name, (method, settings) in known.items():
            console.say(f"{name}: {method.id} {method.words(settings)}".rstrip())
        for fault in faults:
            console.complain(fault)
        return 2 if faults else 0
    return 0
