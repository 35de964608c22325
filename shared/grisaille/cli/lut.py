"""`grisaille lut`."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from ..core import cube
from ..disk import paths
from ..files.document import FileError
from ..jobs.output import require_free, stream_to
from . import console, flags, sources
from .shared_fit import learn


def run(options: argparse.Namespace) -> int:
    method, settings = flags.method_and_settings(options)
    method.require_mapping(settings)
    inputs = sources.find(options.inputs, options).sources
    target = None if options.output == sources.STANDARD else Path(options.output)
    for source in inputs if target else []:
        paths.refuse_collisions([(source.path, Path(options.output))])
    try:
        require_free(target, options.force)
        learner, readable, status = learn(inputs, method, settings)
        if readable:
            grays = learner.mapping().apply_to_pixels(cube.nodes(options.size or cube.DEFAULT_SIZE))
            if target is None and sys.__stdout__ is not None:
                print(cube.text(grays), end="")
            else:
                with stream_to(target, options.force) as stream:
                    stream.write(cube.text(grays).encode("ascii"))
            if left_out := method.beyond_lut(settings):
                console.complain(left_out)
    except FileError as error:
        console.complain(str(error))
        return 1
    return status
