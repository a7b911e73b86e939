"""Pictures and films of a run, made without a screen."""

from __future__ import annotations

import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import pygame
from numpy.typing import NDArray
from PIL import Image

from shopweave_base.atomic import write_atomically
from shopweave_base.errors import InputError
from sim.result.model import Result
from visualizer.drawing.painter import Painter
from visualizer.window.state import Subject, Viewer

PICTURE_SIZE = (1280, 800)
GIF_SIZE = (1024, 640)
SMALLEST, LARGEST = (640, 480), (7680, 4320)
GIF_RATE, MP4_RATE = 20, 30
USUAL_SECONDS, MOST_SECONDS = 30, 600
MOST_GIF_PIXELS = 1_000_000_000  # Pillow holds all frames in memory, at a byte a pixel
LAST_FRAME_SECONDS = 1.5
GIF_COLOURS = 160
UNSEEN = 255


def save_picture(surface: pygame.Surface, path: Path) -> None:
    """Write a surface as PNG."""
    data = io.BytesIO()
    _image(surface).save(data, "PNG")
    write_atomically(path, data.getvalue())


def take_snapshot(
    subject: Subject, path: Path, at: float | None, size: tuple[int, int] | None
) -> None:
    """Save the window as it is at time `at`, or halfway through the run."""
    if path.suffix.lower() != ".png":
        raise InputError("a snapshot is a PNG picture: end its name in .png", file=str(path))
    viewer = Viewer(subject, checked_size(size or PICTURE_SIZE))
    viewer.seek(viewer.end / 2 if at is None else checked_time(at, viewer))
    surface = pygame.Surface(viewer.regions.window.size, 0, 32)
    Painter(viewer).draw(surface)
    save_picture(surface, path)


def make_film(
    result: Result,
    path: Path,
    size: tuple[int, int] | None,
    span: tuple[float | None, float | None],
    seconds: float | None,
) -> None:
    """Save the part of the run in `span` as a film of `seconds`."""
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise InputError(
            "a recording is a GIF or an MP4: end its name in .gif or .mp4", file=str(path)
        )
    is_gif = path.suffix.lower() == ".gif"
    width, height = checked_size(size or (GIF_SIZE if is_gif else PICTURE_SIZE))
    # The colour format that every player knows needs even sides.
    viewer = Viewer(result, (width, height) if is_gif else (width & ~1, height & ~1))
    times = _times(viewer, span, seconds, GIF_RATE if is_gif else MP4_RATE)
    write_atomically(path, _gif(viewer, times) if is_gif else _mp4(viewer, times))


def checked_size(size: tuple[int, int]) -> tuple[int, int]:
    """`size`, if the window can be drawn at it."""
    if not all(
        low <= side <= high for low, side, high in zip(SMALLEST, size, LARGEST, strict=True)
    ):
        limits = " and ".join(f"{width}x{height}" for width, height in (SMALLEST, LARGEST))
        raise InputError(f"cannot draw at {size[0]}x{size[1]}: give a size between {limits}")
    return size


def checked_time(time: float, viewer: Viewer) -> float:
    """`time`, if the run has such a moment. A layout alone is the same at any time."""
    if viewer.replay and not 0 <= time <= viewer.end:
        raise InputError(f"the run has no time {time:g}: give a time from 0 to {viewer.end:.10g}")
    return time


def _times(
    viewer: Viewer, span: tuple[float | None, float | None], seconds: float | None, rate: int
) -> list[float]:
    start = checked_time(span[0] or 0, viewer)
    end = viewer.end if span[1] is None else checked_time(span[1], viewer)
    if end < start:
        raise InputError(f"the recording would end at {end:g}, before its start at {start:g}")
    if seconds is None:
        seconds = min((end - start) / viewer.replay.pace if viewer.replay else 0, USUAL_SECONDS)
    elif not 0 < seconds <= MOST_SECONDS:
        raise InputError(f"cannot record {seconds:g} seconds: give a length up to {MOST_SECONDS}")
    return [float(time) for time in np.linspace(start, end, max(2, round(seconds * rate)))]


def _frames(viewer: Viewer, times: Sequence[float]) -> Iterator[Image.Image]:
    painter = Painter(viewer)
    surface = pygame.Surface(viewer.regions.window.size, 0, 32)
    viewer.playing = True
    for time in times:
        viewer.seek(time)
        painter.draw(surface)
        yield _image(surface)


def _image(surface: pygame.Surface) -> Image.Image:
    return Image.frombytes("RGB", surface.get_size(), pygame.image.tobytes(surface, "RGB"))


def _gif(viewer: Viewer, times: list[float]) -> bytes:
    """One palette and no dithering keep the picture crisp, and what stands still costs nothing."""
    width, height = viewer.regions.window.size
    if width * height * len(times) > MOST_GIF_PIXELS:
        raise InputError("that GIF is too large: make it shorter or smaller, or record an .mp4")
    palette = _GifPalette(_frames(viewer, times[:: max(1, len(times) // 12)]))
    frames = map(palette.apply, _frames(viewer, times))
    durations = [1000 / GIF_RATE] * (len(times) - 1) + [1000 * LAST_FRAME_SECONDS]
    data = io.BytesIO()
    next(frames).save(
        data, "GIF", save_all=True, append_images=frames, duration=durations, loop=0, optimize=True
    )
    return data.getvalue()


def _mp4(viewer: Viewer, times: list[float]) -> bytes:
    try:
        import imageio_ffmpeg
    except ImportError:
        message = 'MP4 needs the video extra: pip install "shopweave[video]", or record a .gif'
        raise InputError(message) from None
    times = times + times[-1:] * round(LAST_FRAME_SECONDS * MP4_RATE)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "film.mp4"
        size = viewer.regions.window.size
        options = ["-crf", "20", "-preset", "veryfast", "-movflags", "+faststart"]
        writer = imageio_ffmpeg.write_frames(
            str(file), size, fps=MP4_RATE, quality=None, macro_block_size=2, output_params=options
        )
        with closing(writer):
            writer.send(None)
            for frame in _frames(viewer, times):
                writer.send(frame.tobytes())
        return file.read_bytes()


class _GifPalette:
    """One palette for all frames, in which flat colours stay exactly as they were drawn.

    Pillow's own mapping to a palette rounds colours, which turns pale greys into one another.
    """

    def __init__(self, samples: Iterable[Image.Image]) -> None:
        codes, counts = np.unique([_codes(sample) for sample in samples], return_counts=True)
        colours = _channels(codes)
        chosen = [int(counts.argmax())]
        errors = np.full(len(colours), np.inf)
        while len(chosen) < min(GIF_COLOURS, len(colours)):
            errors = np.minimum(errors, ((colours - colours[chosen[-1]]) ** 2).sum(axis=1))
            chosen.append(int((errors * counts).argmax()))
        self._colours = colours[chosen]
        self._entries = np.full(1 << 24, UNSEEN, dtype=np.uint8)

    def apply(self, frame: Image.Image) -> Image.Image:
        """The frame with each pixel in the nearest colour of the palette."""
        codes = _codes(frame)
        entries = self._entries[codes]
        unseen = entries == UNSEEN
        new = np.unique(codes[unseen])
        distances = ((_channels(new)[:, None] - self._colours) ** 2).sum(axis=2)
        self._entries[new] = distances.argmin(axis=1)
        entries[unseen] = self._entries[codes[unseen]]
        image = Image.frombytes("P", frame.size, entries.tobytes())
        image.putpalette(self._colours.astype(np.uint8).tobytes())
        return image


def _codes(frame: Image.Image) -> NDArray[np.uint32]:
    pixels: NDArray[np.uint32] = np.frombuffer(frame.tobytes("raw", "RGBX"), dtype="<u4")
    return pixels & np.uint32(0xFFFFFF)


def _channels(codes: NDArray[np.uint32]) -> NDArray[np.int32]:
    return np.stack([(codes >> shift) & 255 for shift in (0, 8, 16)], axis=1).astype(np.int32)
