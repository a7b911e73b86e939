"""A floor that is drawn in text, one sign a cell."""

from __future__ import annotations

import unicodedata
from dataclasses import replace

from layouts.layout import Layout
from layouts.plants.grid import cell_name, free_cells, grid_lanes, grid_nodes
from shopweave_base.errors import InputError, quoted

WALLS = "#@ "
DEPOT = "*"
BAY = "+"
ROADS = ".<>^v"

_LEGEND = (
    f"Draw with . (free), # (wall), {DEPOT} (depot), {BAY} (bay), < > ^ v (one-way), "
    "and a letter or digit for a station."
)


def read_ascii_map(text: str) -> Layout:
    """An error's line counts from 1 at the first line of `text`."""
    lines = unicodedata.normalize("NFC", text).replace("\xa0", " ").rstrip().split("\n")
    skipped = next((index for index, line in enumerate(lines) if line.strip()), 0)
    rows = [line.rstrip() for line in lines[skipped:]]
    # A space after every sign makes the drawing square.
    if not any(row[1::2].strip(" ") for row in rows):
        rows = [row[::2] for row in rows]
    cells = free_cells(rows, WALLS)
    nodes = grid_nodes(cells, len(rows))
    stations: dict[str, str] = {}
    for cell, sign in cells.items():
        name, line = cell_name(cell), skipped + cell[1] + 1
        if sign in ROADS:
            continue
        if sign in (DEPOT, BAY):
            nodes[name] = replace(nodes[name], depot=sign == DEPOT, parking=sign == BAY)
        elif not sign.isalnum():
            raise InputError(f"the map has the unknown sign {quoted(sign)}. {_LEGEND}", line=line)
        elif stations.setdefault(sign, name) != name:
            cause = f"the map has the station {quoted(sign)} twice, at {stations[sign]} and {name}."
            raise InputError(f"{cause} Give each station a sign of its own.", line=line)
    return Layout(nodes, grid_lanes(cells), stations, "map")
