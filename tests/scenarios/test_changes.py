"""What a changes file says, beside what the replan's own tests cover."""

import pytest

from scenarios.disturbances import Blockage, MachineFailure, VehicleFailure
from scenarios.variants.changes import read_changes
from tests.scenarios.texts import SHOP


@pytest.mark.parametrize(
    ("struck", "event"),
    [
        ({"lane": ["a", "b"]}, Blockage(("a", "b"), 4, 9)),
        ({"machine": "Saw"}, MachineFailure("Saw", 4, 9)),
        ({"vehicle": "AGV2"}, VehicleFailure("AGV2", 4, 9)),
    ],
)
def test_an_event_without_a_start_begins_at_the_replan(loaded, struck, event):
    assert read_changes({"events": [{**struck, "end": 9}]}, loaded(SHOP), 4).events == (event,)
