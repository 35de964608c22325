"""Video, streamed frame by frame through PyAV."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ..numerics import progress
from ..numerics.arrays import Array
from .document import FileError, require_within
from .formats import VIDEO_FORMATS

SAMPLED_FRAMES = 48
_FULL_RANGE, _LIMITED_RANGE = 2, 1
# FFmpeg's numbers for a stream's matrix, and the scaler's names for them.
_MATRICES = {1: "ITU709", 4: "FCC", 5: "ITU601", 6: "ITU601", 7: "SMPTE240M", 9: "BT2020"}
_BT709, _BT601 = 1, 6


def _av() -> Any:
    try:
        import av
    except ImportError:
        raise FileError(
            f'video needs the PyAV extra: run “python3 install.py --video”, or “"{sys.executable}" -m pip install av”'
        ) from None
    return av


@contextmanager
def _opened(path: Path, most_pixels: float) -> Iterator[tuple[Any, Any]]:
    av = _av()
    if path.stat().st_size == 0:
        raise FileError("it is empty")
    try:
        # As a file object: FFmpeg would take a name like "a:b.mp4" for a protocol.
        with open(path, "rb") as stream, av.open(stream, options={"protocol_whitelist": "file"}) as container:
            if not container.streams.video:
                raise FileError("it has no video in it")
            video = container.streams.best("video")
            require_within(video.codec_context.width, video.codec_context.height, most_pixels)
            video.codec_context.thread_type = "AUTO"
            yield container, video
    except av.FFmpegError as error:
        if isinstance(error, OSError | MemoryError):
            raise
        raise FileError(f"it is truncated, damaged or not a video ({error.strerror})") from None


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
                yield _rgb(frame)


def convert(
    source: Path, target: Path, paint: Callable[[Array], Array], most_pixels: float, quality: int | None = None
) -> None:
    """`paint` takes RGB and gives gray or RGB. Sound, subtitles, timestamps and the color range carry over."""
    av, kind = _av(), format_of(target)
    with _opened(source, most_pixels) as (container, video):
        first = next(container.decode(video), None)
        if first is None:
            raise FileError("it has no frames that can be decoded")
    with (
        _opened(source, most_pixels) as (container, video),
        open(target, "w+b") as stream,
        av.open(stream, "w", format=kind) as output,
    ):
        output.metadata.update(container.metadata)
        encoder = _video_stream(output, video, first, quality)
        carriers = {
            one.index: _carrier(output, one) for one in (*container.streams.audio, *container.streams.subtitles)
        }
        durations: dict[int, int] = {}
        end = 0
        for packet in _all_packets(container, video):
            if packet.stream.index in carriers:
                output.mux(carriers[packet.stream.index](packet))
            elif packet.stream.index == video.index:
                for frame in packet.decode():
                    with progress.listening(lambda fraction: None):
                        painted = _frame(paint(_rgb(frame)), encoder.codec_context)
                    painted.time_base = video.time_base
                    painted.pts = end if frame.pts is None else frame.pts
                    usual = round(1 / (_rate(video) * video.time_base))
                    durations[painted.pts] = getattr(frame, "duration", 0) or usual
                    end = painted.pts + durations[painted.pts]
                    output.mux(_timed(encoder.encode(painted), durations))
        output.mux(_timed(encoder.encode(None), durations))


def _all_packets(container: Any, video: Any) -> Iterator[Any]:
    """Reports progress. A clip that was cut off simply ends early, so its stated length is checked."""
    stated = (container.duration or 0) / _av().time_base
    start, reached = (container.start_time or 0) / _av().time_base, 0.0
    for packet in container.demux():
        if packet.is_corrupt and packet.stream.index == video.index:
            raise FileError("it is truncated or damaged")
        if packet.size and (time := packet.dts if packet.pts is None else packet.pts) is not None:
            reached = max(reached, float((time + (packet.duration or 0)) * packet.time_base))
            progress.report(min(1, max(0, reached - start) / stated) if stated else 0)
        yield packet
    if 0 < reached < 0.97 * stated - 0.5:
        raise FileError(f"it is truncated: it ends after {reached:.1f} of its {stated:.1f} seconds")


def _timed(packets: list[Any], durations: dict[int, int]) -> list[Any]:
    """Encoders drop a frame's duration, and without it the last frame is cut short."""
    for packet in packets:
        packet.duration = durations.pop(packet.pts, packet.duration)
    return packets


def _rate(video: Any) -> Fraction:
    return video.guessed_rate or video.average_rate or Fraction(25)


def _is_deep(frame: Any) -> bool:
    return frame.format.components[0].bits > 8


def _is_full_range(frame: Any) -> bool:
    return not frame.format.is_rgb and (frame.color_range == _FULL_RANGE or frame.format.name.startswith("yuvj"))


def _matrix(frame: Any) -> int:
    """For an untagged clip, what players assume for its size."""
    if frame.colorspace in _MATRICES:
        return int(frame.colorspace)
    return _BT709 if frame.height > 576 or frame.width > 1024 else _BT601


def _scaler_matrix(matrix: int) -> Any:
    names = _av().video.reformatter.Colorspace
    return getattr(names, _MATRICES[matrix], names.ITU709)  # older PyAV lacks BT.2020


def _rgb(frame: Any) -> Array:
    """Upright, as a player shows it."""
    matrix = _scaler_matrix(_matrix(frame))
    pixels = frame.to_ndarray(
        format="rgb48le" if _is_deep(frame) else "rgb24",
        src_colorspace=matrix,
        dst_colorspace=matrix,
        src_color_range=_FULL_RANGE if _is_full_range(frame) or frame.format.is_rgb else _LIMITED_RANGE,
        dst_color_range=_FULL_RANGE,
    )
    return np.ascontiguousarray(np.rot90(pixels, round(frame.rotation / 90)))


def _video_stream(output: Any, video: Any, first: Any, quality: int | None) -> Any:
    codec = "libvpx-vp9" if output.format.name == "webm" else "libx264"
    if codec not in _av().codecs_available:
        raise FileError(f"this build of PyAV has no {codec} encoder: write another kind of video file")
    stream = output.add_stream(codec, rate=_rate(video))
    context = stream.codec_context
    context.height, context.width = _rgb(first).shape[:2]
    is_odd = context.width % 2 or context.height % 2
    context.pix_fmt = ("yuv444p" if is_odd else "yuv420p") + ("10le" if _is_deep(first) else "")
    context.time_base = stream.time_base = video.time_base
    context.color_range = _FULL_RANGE if _is_full_range(first) else _LIMITED_RANGE
    context.colorspace = _matrix(first)
    context.color_primaries, context.color_trc = video.codec_context.color_primaries, video.codec_context.color_trc
    if video.sample_aspect_ratio:
        is_turned = round(first.rotation / 90) % 2
        context.sample_aspect_ratio = 1 / video.sample_aspect_ratio if is_turned else video.sample_aspect_ratio
    context.bit_rate = 0
    context.options = {"crf": str(16 if quality is None else round(0.5 * (100 - quality)))}
    if output.format.name == "avi":
        context.max_b_frames = 0  # AVI has no presentation times to reorder by
    return stream


def _frame(pixels: Array, context: Any) -> Any:
    av = _av()
    if pixels.ndim == 3:
        matrix = _scaler_matrix(context.colorspace)
        return av.VideoFrame.from_ndarray(pixels, "rgb24" if pixels.dtype == np.uint8 else "rgb48le").reformat(
            context.width,
            context.height,
            context.pix_fmt,
            src_colorspace=matrix,
            dst_colorspace=matrix,
            src_color_range=_FULL_RANGE,
            dst_color_range=context.color_range,
        )
    # A gray is its own luma under every matrix. The planes are filled directly, so that no scaler dithers them.
    dtype, scale = (np.uint8, 1) if pixels.dtype == np.uint8 else (np.uint16, 4)
    black, white = (0, 256 * scale - 1) if context.color_range == _FULL_RANGE else (16 * scale, 235 * scale)
    luma_of_level = np.linspace(black, white, np.iinfo(dtype).max + 1).round().astype(dtype)
    height, width = pixels.shape
    frame = av.VideoFrame(width, height, context.pix_fmt)
    for number, plane in enumerate(frame.planes):
        rows = np.frombuffer(plane, dtype).reshape(plane.height, -1)
        rows[:, : plane.width] = 128 * scale if number else luma_of_level.take(pixels)
    frame.color_range, frame.colorspace = context.color_range, context.colorspace
    return frame


def _carrier(output: Any, stream: Any) -> Callable[[Any], list[Any]]:
    """Takes a packet of sound or subtitles to the output: as it is if the container allows, sound else re-encoded."""
    if stream.codec_context is not None and stream.codec_context.name in output.supported_codecs:
        copy = output.add_stream_from_template(stream)
        copy.metadata.update(stream.metadata)

        def copied(packet: Any) -> list[Any]:
            packet.stream = copy
            return [packet] if packet.size else []

        return copied
    if stream.type != "audio":
        raise FileError(f"{output.format.name} cannot hold its subtitles: write it as the same kind of file")
    sound = stream.codec_context
    codec, rate = ("libopus", 48000) if output.format.name == "webm" else ("aac", sound.rate)
    layout = sound.layout.name if sound.channels > 2 else ("mono", "stereo")[sound.channels - 1]
    encoder = output.add_stream(codec, rate=rate, layout=layout)
    encoder.codec_context.bit_rate = 96_000 * sound.channels

    def encoded(packet: Any) -> list[Any]:
        frames = [*packet.decode(), *([] if packet.size else [None])]  # an empty packet marks the end
        return [made for frame in frames for made in encoder.encode(frame)]

    return encoded
