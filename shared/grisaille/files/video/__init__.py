"""Video, streamed frame by frame through PyAV."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ...disk.formats import VIDEO_FORMATS
from ...numerics import progress
from ...numerics.arrays import Array
from ..color import ColorTags, signal_of
from ..document import DAMAGED, FileError, Notify, require_within
from . import frames, tracks

SAMPLED_FRAMES = 48
_FIELD_ORDERS = {2: "tff", 3: "bff", 4: "tff", 5: "bff"}  # by FFmpeg's numbers


@contextmanager
def _opened(path: Path, most_pixels: float) -> Iterator[tuple[Any, Any]]:
    av = frames.library()
    if path.stat().st_size == 0:
        raise FileError("it is empty")
    try:
        # As a file object: FFmpeg would take a name like "a:b.mp4" for a protocol.
        options = {"protocol_whitelist": "file"}
        lenient = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}  # later ones are
        with open(path, "rb") as stream, av.open(stream, options=options, **lenient) as container:
            if not container.streams.video:
                raise FileError("it has no video in it")
            video = container.streams.best("video") or container.streams.video[0]
            if video.codec_context is None:
                raise FileError("its video is of a kind that Grisaille cannot read: export it as H.264")
            require_within(video.codec_context.width, video.codec_context.height, most_pixels)
            video.codec_context.thread_type = "AUTO"
            yield container, video
    except (av.FFmpegError, OSError) as error:
        if isinstance(error, MemoryError) or (not isinstance(error, av.FFmpegError) and error.errno != 22):
            raise
        raise FileError("it is truncated, damaged or not a video") from None


@contextmanager
def _blamed_on_the_output(target: Path) -> Iterator[None]:
    """What an encoder or a container refuses is no fault of the input."""
    av = frames.library()
    try:
        yield
    except (av.FFmpegError, ValueError) as error:
        if isinstance(error, MemoryError | av.InvalidDataError) or (isinstance(error, OSError) and error.errno != 22):
            raise
        other = "mp4" if target.suffix.lower() == ".mkv" else "mkv"
        raise FileError(f"its picture or sound cannot be written as {target.suffix[1:]}: write it as {other}") from None


def format_of(path: Path) -> str:
    if path.suffix.lower() not in VIDEO_FORMATS:
        raise FileError(f"a video cannot be written as “{path.suffix}”: use one of {', '.join(VIDEO_FORMATS)}")
    return VIDEO_FORMATS[path.suffix.lower()]


def sampled_frames(path: Path, most_pixels: float) -> Iterator[Array]:
    """Frames from the whole length of the clip."""
    with _opened(path, most_pixels) as (container, video):
        count = sum(1 for packet in container.demux(video) if packet.size)
    with _opened(path, most_pixels) as (container, video):
        chosen = set(np.linspace(0, count - 1, SAMPLED_FRAMES).round().tolist())
        for number, frame in enumerate(container.decode(video)):
            progress.report(number / max(count, number + 1))
            if number in chosen:
                yield frames.to_array(frame, frames.color_tags(video.codec_context))


def convert(
    source: Path,
    target: Path,
    paint: Callable[[Array], Array],
    most_pixels: float,
    quality: int | None,
    keeps_metadata: bool,
    notify: Notify,
) -> None:
    """`paint` takes RGB and gives gray or RGB. Timestamps and the color range carry over, and all that `tracks` can."""
    av, kind = frames.library(), format_of(target)
    with _opened(source, most_pixels) as (container, video):
        first, color_tags = next(container.decode(video), None), frames.color_tags(video.codec_context)
        if first is None:
            raise FileError("it has no frames that can be decoded")
    for notice in _changes(first, color_tags):
        notify(notice)
    with _opened(source, most_pixels) as (container, video), open(target, "w+b") as stream:
        output = av.open(stream, "w", format=kind)
        try:
            with _blamed_on_the_output(target):
                encoder = _Encoder(output, video, first, color_tags, quality, notify)
                carriers = tracks.carry(container, video, output, keeps_metadata, notify)
            for packet in _all_packets(container, video):
                for frame in packet.decode() if packet.stream.index == video.index else ():
                    with progress.listening(lambda fraction: None):
                        pixels = paint(frames.to_array(frame, color_tags))
                    with _blamed_on_the_output(target):
                        output.mux(encoder.packets(pixels, frame))
                if packet.stream.index in carriers:
                    with _blamed_on_the_output(target):
                        output.mux(carriers[packet.stream.index](packet))
            with _blamed_on_the_output(target):
                output.mux(encoder.last_packets())
                output.close()
        except BaseException:
            with suppress(Exception):  # the first failure is the one to tell of
                output.close()
            raise


def _changes(first: Any, color_tags: ColorTags) -> Iterator[str]:
    if frames.has_alpha(first):
        yield "it is put on white wherever it is transparent"
    if (signal := signal_of(color_tags)) and signal.is_hdr:
        yield "its HDR is turned into ordinary video"


def _all_packets(container: Any, video: Any) -> Iterator[Any]:
    """Reports progress. A clip that was cut off simply ends early, so its stated length is checked."""
    stated = (container.duration or 0) / frames.library().time_base
    start, reached = (container.start_time or 0) / frames.library().time_base, 0.0
    for packet in container.demux():
        if packet.is_corrupt and packet.stream.index == video.index:
            raise FileError(DAMAGED)
        if packet.size and (time := packet.dts if packet.pts is None else packet.pts) is not None:
            reached = max(reached, float((time + (packet.duration or 0)) * packet.time_base))
            progress.report(min(1, max(0, reached - start) / stated) if stated else 0)
        yield packet
    if 0 < reached < 0.97 * stated - 0.5:
        raise FileError(f"it is truncated: it ends after {reached:.1f} of its {stated:.1f} seconds")


class _Encoder:
    def __init__(
        self, output: Any, video: Any, first: Any, color_tags: ColorTags, quality: int | None, notify: Notify
    ) -> None:
        av, codec = frames.library(), "libvpx-vp9" if output.format.name == "webm" else "libx264"
        if codec not in av.codecs_available:
            raise FileError(f"this build of PyAV has no {codec} encoder: write another kind of video file")
        rate = video.guessed_rate or video.average_rate or Fraction(25)
        self._stream, self._time_base = output.add_stream(codec, rate=rate), video.time_base
        self._usual_duration, self._end = max(1, round(1 / (rate * video.time_base))), 0
        self._durations: dict[int, int] = {}
        context, own = self._stream.codec_context, video.codec_context
        is_turned = round(first.rotation / 90) % 2
        context.width, context.height = (first.width, first.height)[:: -1 if is_turned else 1]
        order = _FIELD_ORDERS.get(getattr(own, "field_order", 0)) or ("tff" if first.interlaced_frame else "")
        if order and not hasattr(own, "field_order"):  # in the last PyAV for Python 3.10
            notify("it is taken to show its top field first; with Python 3.11 or newer, its own order is read")
        if order and (codec != "libx264" or first.rotation or context.height % 2):
            notify("it is marked as progressive, though its frames are still interlaced; an upright mp4 keeps the mark")
            order = ""
        is_odd = context.width % 2 or context.height % (4 if order else 2)
        context.pix_fmt = ("yuv444p" if is_odd else "yuv420p") + ("10le" if frames.is_deep(first) else "")
        context.time_base = self._stream.time_base = video.time_base
        context.color_range = frames.FULL_RANGE if frames.is_full_range(first) else frames.LIMITED_RANGE
        tags = (frames.BT709,) * 3 if color_tags.cicp else (frames.matrix(first), own.color_primaries, own.color_trc)
        context.colorspace, context.color_primaries, context.color_trc = tags
        if video.sample_aspect_ratio:
            context.sample_aspect_ratio = 1 / video.sample_aspect_ratio if is_turned else video.sample_aspect_ratio
        context.bit_rate = 0
        context.options = {"crf": str(16 if quality is None else round(0.5 * (100 - quality)))}
        if order:
            context.options.update(flags="+ildct+ilme", field_order={"tff": "tt", "bff": "bb"}[order])
        if output.format.name == "avi":
            context.max_b_frames = 0  # AVI has no presentation times to reorder by
        self._marker = _field_marker(context, order) if order else None

    def packets(self, pixels: Array, original: Any) -> list[Any]:
        frame = frames.from_array(pixels, self._stream.codec_context)
        frame.time_base, frame.pts = self._time_base, self._end if original.pts is None else original.pts
        self._durations[frame.pts] = getattr(original, "duration", 0) or self._usual_duration
        self._end = frame.pts + self._durations[frame.pts]
        if self._marker is not None:
            self._marker.push(frame)
            frame = self._marker.pull()
        return self._timed(self._stream.encode(frame))

    def last_packets(self) -> list[Any]:
        return self._timed(self._stream.encode(None))

    def _timed(self, packets: list[Any]) -> list[Any]:
        """Encoders drop a frame's duration, and without it the last frame is cut short."""
        for packet in packets:
            packet.duration = self._durations.pop(packet.pts, packet.duration)
        return packets


def _field_marker(context: Any, order: str) -> Any:
    """The encoder takes the field order from each frame, and only a filter can set it there."""
    graph = frames.library().filter.Graph()
    size = {"width": context.width, "height": context.height}
    source = graph.add_buffer(**size, format=context.pix_fmt, time_base=context.time_base)
    graph.link_nodes(source, graph.add("setfield", order), graph.add("buffersink")).configure()
    return graph
