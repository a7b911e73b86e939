"""The ring-grid at any size."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from layouts.generators import ring_grid
from layouts.loading import load_layout
from shopweave_base.errors import InputError


@given(st.integers(3, 9), st.integers(3, 9), st.floats(0, 1))
def test_every_node_is_reached_and_each_station_has_its_own(columns, rows, share):
    machines = round(share * (columns - 2) * (rows - 2))
    layout = ring_grid(columns, rows, machines)
    assert (len(layout.nodes), nx.is_strongly_connected(layout.graph())) == (columns * rows, True)
    assert len(set(layout.stations.values())) == machines + 2


def test_the_bundled_ring_grid_is_the_floor_that_the_figures_were_measured_on():
    layout = load_layout("ring-grid")
    assert " ".join(layout.stations.values()) == "0,2 6,2 1,3 3,3 5,3 1,1 3,1 5,1"
    assert [lane.time for lane in layout.lanes] == [1] * (20 + 22 + 10)
    assert [name for name, node in layout.nodes.items() if node.depot] == ["0,2", "6,2"]


def test_more_machines_than_the_grid_holds_are_refused():
    with pytest.raises(InputError, match="room for 0 to 1 machines, not 2"):
        ring_grid(3, 3, 2)
