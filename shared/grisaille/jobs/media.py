"""The kinds of input. Each offers the same two steps: it gives samples, and it is rewritten with a converter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Protocol

from ..disk import formats
from ..files import reading, writing
from ..files.document import FileError, Frame, Metadata, ignore
from ..finishing import Finish
from ..numerics import progress
from ..numerics.picture import Picture
from .converter import FrameConverter
from .output import Output, file_at, stream_to
from .pdf_file import PdfFile
from .source import Source

_SAMPLED_FRAMES = 48


class Medium(Protocol):
    sampling_share: float  # of the time for both steps

    def is_one_set(self, converter: FrameConverter) -> bool:
        """Whether all its samples must share one mapping."""

    def require_room_in(self, output: Output) -> None:
        """Refuses, before any work, an output that cannot hold it."""

    def require_able_to(self, finish: Finish) -> None:
        """Refuses a finishing that cannot be done to it."""

    def samples(self) -> Iterator[Picture]: ...

    def rewrite(self, output: Output, converter: FrameConverter) -> None: ...


def of(source: Source) -> Medium:
    if source.is_pdf:
        return PdfFile(source)
    return Video(source) if source.is_video else Pictures(source)


class Pictures:
    """A picture, the pages of a TIFF, or an animation."""

    sampling_share = 0.0

    def __init__(self, source: Source) -> None:
        self._most_pixels = source.most_pixels
        self.document = reading.read(source.path if source.piped is None else source.piped, source.most_pixels)

    def is_one_set(self, converter: FrameConverter) -> bool:
        return self.document.is_animation or (
            self.document.count > 1 and converter.method.has_mapping(converter.settings)
        )

    def require_room_in(self, output: Output) -> None:
        writing.require_room_for(self.document, self._format(output), self._most_pixels)

    def require_able_to(self, finish: Finish) -> None:
        """Pictures take any."""

    def samples(self) -> Iterator[Picture]:
        """Yields every page, or frames from all over an animation."""
        step = -(-self.document.count // _SAMPLED_FRAMES) if self.document.is_animation else 1
        return (Picture.of(frame.pixels) for frame in islice(self.document.frames(ignore), 0, None, step))

    def rewrite(self, output: Output, converter: FrameConverter) -> None:
        document = self.document

        def converted(number: int, frame: Frame) -> Frame:
            with progress.stage(number / document.count, (number + 1) / document.count):
                return replace(
                    frame,
                    pixels=converter.convert(frame.pixels, output.notify),
                    metadata=frame.metadata if output.keeps_metadata else Metadata(),
                )

        frames = (converted(number, frame) for number, frame in enumerate(document.frames(output.notify)))
        with stream_to(output.path, output.force) as stream:
            levels = 0 if converter.finish.in_color else converter.finish.levels
            writing.write(stream, self._format(output), frames, document.plays, output.quality, output.notify, levels)

    def _format(self, output: Output) -> str:
        if output.path is not None or output.extension:
            return writing.format_of(output.path or Path(f"output.{output.extension}"))
        return self.document.format if self.document.format in formats.IMAGE_FORMATS.values() else "PNG"


class Video:
    sampling_share = 0.2

    def __init__(self, source: Source) -> None:
        from ..files import video

        self._source, self._video = source, video

    def is_one_set(self, converter: FrameConverter) -> bool:
        return True

    def require_room_in(self, output: Output) -> None:
        self._video.format_of(self._path(output))

    def require_able_to(self, finish: Finish) -> None:
        if finish.has_patterns:
            raise FileError("patterns would crawl and flicker in a video: convert single frames, or leave them out")
        if finish.levels or finish.white_paper:
            what = "levels" if finish.levels else "white paper"
            raise FileError(f"{what} would flicker in a video: convert single frames instead")

    def samples(self) -> Iterator[Picture]:
        return map(Picture.of, self._video.sampled_frames(self._source.path, self._source.most_pixels))

    def rewrite(self, output: Output, converter: FrameConverter) -> None:
        with file_at(self._path(output), output.force) as unfinished:
            self._video.convert(
                self._source.path,
                unfinished,
                converter.convert,
                self._source.most_pixels,
                output.quality,
                output.keeps_metadata,
                output.notify,
            )

    def _path(self, output: Output) -> Path:
        if output.path is None:
            raise FileError("a video cannot be written to standard output: name a file")
        return output.path
