"""`grisaille explain`: what Auto found in a file, what it chose, and why."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from contextlib import closing
from functools import partial

from ..catalog.parameters import Settings
from ..files import writing
from ..files.document import Frame
from ..finishing import Finish
from ..jobs import media, pdf_file
from ..jobs.output import require_free, stream_to
from ..jobs.source import Source
from ..numerics.arrays import Array
from ..quality.explanation import Explanation, explain
from . import console, explain_sheet, explain_wording, flags, reporting, sources


def run(options: argparse.Namespace) -> int:
    method, settings = flags.method_and_settings(options)
    if method.id != "auto":
        raise ValueError(f"explain tells what Auto does, and the preset {options.preset} is for {method.label}")
    found = sources.find([options.input], options).sources
    if len(found) != 1:
        raise ValueError(f"explain takes one file, and {options.input} means {len(found)}")
    (source,) = found
    targets = sources.outputs(found, [str(source.path)], options.output, "png") if options.output else []
    report = sys.stderr if targets == [None] else sys.stdout
    try:
        kinds = [writing.format_of(target) if target else "PNG" for target in targets]
        for target in targets:
            require_free(target, options.force)
        explanations, draw = _of_pdf(source, settings) if source.is_pdf else _of_pictures(source, settings)
        for explanation in explanations:
            console.say(", ".join(filter(None, (str(source), explanation.place))), report)
            print("\n".join(f"  {line.text}" for line in explain_wording.lines(explanation)), file=report)
        if not explanations:
            console.say(f"{source}: it has no figure in color, so there is no gray to choose", report)
        for target, kind in zip(targets, kinds, strict=True):
            with stream_to(target, options.force) as stream:
                writing.write(stream, kind, [Frame(draw())])
    except Exception as error:
        return reporting.report(error, source)
    return 0


def _of_pictures(source: Source, settings: Settings) -> tuple[list[Explanation], Callable[[], Array]]:
    """Returns the explanations, and what draws their sheet."""
    explanation = explain(media.of(source).samples(), settings)
    return [explanation], partial(explain_sheet.of_picture, explanation)


def _of_pdf(source: Source, settings: Settings) -> tuple[list[Explanation], Callable[[], Array]]:
    document, numbers = pdf_file.opened(source)
    from ..pdf import conversion, explaining

    with closing(document):
        result = conversion.convert(document, numbers, conversion.Options(settings, finish=Finish.of(settings)))
        for notice in result.notices:
            console.complain(f"{source}: {notice}")
        pages = explaining.most_changed(document, result, explain_sheet.MOST_PAGES)
        return list(explaining.by_figure(document, result, settings)), partial(explain_sheet.of_pages, pages)
