"""One palette for all frames of a GIF, in which flat colours stay exactly as they were drawn."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PIL import Image

COLOURS = 160
UNSEEN = 255


class GifPalette:
    """Pillow's own mapping to a palette rounds colours, which turns pale greys into one another."""

    def __init__(self, samples: Iterable[Image.Image]) -> None:
        codes, counts = np.unique([_codes(sample) for sample in samples], return_counts=True)
        colours = _channels(codes)
        chosen = [int(counts.argmax())]
        errors = np.full(len(colours), np.inf)
        while len(chosen) < min(COLOURS, len(colours)):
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
