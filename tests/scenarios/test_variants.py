"""What a scenario gets where it leaves things open: further starts, and how long blockages last."""

import pytest
import yaml

from scenarios.loading import load, vary
from scenarios.reading.document import from_document
from scenarios.variants.default_blockages import default_blockages
from scenarios.writing import to_document

BAYS = """
layout:
  nodes: {in: {}, a: {}, p: {parking: true}, q: {parking: true}, r: {parking: true}}
  lanes:
    - {from: in, to: a, time: DRIVE}
    - {from: in, to: p, time: 1}
    - {from: in, to: q, time: 2}
    - {from: a, to: r, time: 1}
  stations: {load: in, M: a}
fleet: {start: [r]}
jobs: {J: {operations: [{machines: {M: WORK}}]}}
"""


def document(drive=5, work=5, **more):
    return yaml.safe_load(BAYS.replace("DRIVE", str(drive)).replace("WORK", str(work))) | more


def test_vehicles_beyond_the_listed_starts_get_the_nearest_free_bays():
    for shop in (
        from_document(document(), vehicles=3),
        vary(from_document(document()), vehicles=3),
    ):
        assert shop.parking.starts == shop.parking.bays == ("r", "p", "q")


@pytest.mark.parametrize(
    ("unit", "drive", "work", "duration"),
    [
        ("s", 90, 600, (180, 600)),
        ("s", 5, 600, (180, 600)),
        ("s", 5, 5, (30, 100)),
        ("min", 2, 10, (3, 10)),
        ("min", 60, 300, (30, 100)),
        ("h", 0.02, 0.5, (0.05, 0.17)),
        ("", 5, 5, (3, 10)),
        ("", 400, 900, (300, 1000)),
    ],
)
def test_the_default_duration_suits_the_unit_and_the_trips(unit, drive, work, duration):
    shop = document(drive, work, **{"time_unit": unit} if unit else {})
    assert default_blockages(from_document(shop)).duration == duration
    own = from_document(shop | {"disturbances": {"blockages": {"rate": 0.2}}})
    assert own.disturbances.blockages.duration == duration
    assert from_document(to_document(own)) == own


def test_typed_durations_and_those_of_the_bundled_scenarios_stay():
    typed = document(90, 600, time_unit="s", disturbances={"blockages": {"duration": [3, 10]}})
    assert from_document(typed).disturbances.blockages.duration == (3, 10)
    for name in ("baseline", "assembly"):
        assert default_blockages(load(name)).duration == (3, 10)
