"""Floors in other tools' formats, which are told apart by content."""

from __future__ import annotations

import re
from pathlib import Path

from layouts.layout import Layout, PlantOptions
from shopweave_base.errors import InputError, shown
from shopweave_base.reading.yaml_text import located
from shopweave_base.text import read_text

_XML = re.compile(r"\s*<(?!<)")
_LIF = re.compile(r'"\s*(layouts|origins|metaInformation)\s*"\s*:', re.IGNORECASE)
_RMF = re.compile(r"""^levels[ \t]*:|"levels"\s*:""", re.MULTILINE)
_MOVINGAI = re.compile(r"\s*(type[ \t]+\w+\s+)?(height|width)[ \t]+[^\s:]", re.IGNORECASE)


def read_plant(
    path: Path, graph: str | None = None, options: PlantOptions | None = None
) -> Layout | None:
    """The floor in a LIF, openTCS, Open-RMF or MovingAI file, or None if it is none of these."""
    text = read_text(path, warn=False)  # If this is no plant, its next reader warns.
    with located(str(path)):
        layout = _read(text, path, options or PlantOptions())
        if layout is not None and graph is not None:
            raise InputError(f"only an Open-RMF map has graphs. Remove #{shown(graph)}.")
        if layout is None and _RMF.search(text):
            from layouts.plants.rmf import read_rmf

            layout = read_rmf(text, path, graph)
    if layout is not None and not text.isascii():
        read_text(path)  # for the warning about a guessed encoding
    return layout


def _read(text: str, path: Path, options: PlantOptions) -> Layout | None:
    if _XML.match(text):
        from layouts.plants.opentcs import read_opentcs

        return read_opentcs(text, path, options.blocks)
    if text.lstrip().startswith("{") and _LIF.search(text):
        from layouts.plants.lif import read_lif

        return read_lif(text, path, options.types)
    if _MOVINGAI.match(text):
        from layouts.plants.grids import read_movingai

        return read_movingai(text, path.stem)
    return None
