"""The keys of fleets: what follows from them, and what is refused."""

import json
import warnings

import pytest

from scenarios.loading import vary
from scenarios.reading.document import from_document
from scenarios.writing import to_document
from tests.sim.fleet_runs import BATTERY, CORRIDOR, TWINS, TYPES, ZONE

pytestmark = pytest.mark.filterwarnings("ignore::shopweave_base.errors.InputWarning")

SPURS = """
layout:
  lanes:
    - {from: yard, to: shelf, time: 4}
    - {from: yard, to: near, time: 1, types: mouse}
    - {from: yard, to: mid, time: 2}
    - {from: shelf, to: far, time: 3}
  stations: {Yard: yard, Shelf: shelf}
fleet: {types: {ox: 1, mouse: 1}}
jobs: {Crate: {from: Yard, to: Shelf}}
"""
REFUSALS = [
    (BATTERY, "capacity: 20", "capacity: 16", "a full battery does not last from Yard to Shelf"),
    (BATTERY, "  chargers: Yard\n", "", "no charger, and the battery of AGV1 may need 30"),
    (BATTERY, "chargers: Yard", "chargers: Yart", 'no node "Yart"'),
    (BATTERY, ", charge: 4", "", "Set charge to more than 0"),
    (BATTERY, "reserve: 2", "reserve: 2, start: 1", "start must be 2 or more"),
    (BATTERY.replace("reserve: 2", "start: 5"), "vehicles: 2", "start: [shelf]", "to a charger"),
    (TYPES, "carriers: ox", "carriers: oxx", 'no type "oxx". Did you mean "ox"'),
    (TYPES, "types: mouse", "types: moose", 'no type "moose"'),
    (
        TYPES,
        "to: ramp, time: 2",
        "to: ramp, time: 2, types: mouse",
        "no type that may carry it (ox)",
    ),
    (TYPES, "slowness: 3", "vehicles: 0", "none of its carriers has a vehicle"),
    (TYPES, "fleet:", "fleet:\n  vehicles: 5", "vehicles is 5, but the types have 2"),
    (TYPES, "layout:", "objective: energy\nlayout:", "no vehicle has a battery"),
    (ZONE, "fleet: 2", "fleet: {start: [n1, s2]}", "2 vehicles start in zone lock"),
    (ZONE, "[n1, n2,", "[yard, shelf, n1, n2,", "AGV1 has nowhere to rest"),
    (ZONE, "[n1, n2,", "[n9, n2,", 'zone lock: the layout has no node "n9"'),
    (SPURS.replace("time: 2}", "time: 2, types: mouse}"), "3}", "3, types: mouse}", "of type ox"),
]


@pytest.mark.parametrize("text", [BATTERY, TYPES, CORRIDOR, TWINS, ZONE, SPURS])
def test_a_scenario_is_read_back_as_it_was_written(loaded, text):
    scenario = loaded(text)
    assert from_document(json.loads(json.dumps(to_document(scenario)))) == scenario


@pytest.mark.parametrize(("text", "old", "new", "words"), REFUSALS, ids=[r[3] for r in REFUSALS])
def test_what_cannot_work_is_refused_with_its_line(refusal, text, old, new, words):
    message = refusal(text.replace(old, new))
    assert words in message
    assert message.split(":")[1].isdigit()


def test_energy_is_counted_in_whole_units(loaded):
    scenario = loaded("time_step: 0.5" + BATTERY)
    assert scenario.energy_scale == 20
    assert scenario.specs[0].battery == (400, 400, 40, 10, 15, 1, 40)


def test_a_type_has_its_own_lanes_and_times_on_a_tick_that_holds_them(loaded):
    scenario = loaded(TYPES.replace("slowness: 3", "slowness: 1.25"))
    ox, mouse = scenario.vehicle_specs
    assert (ox.drive_ticks["yard", "ramp"], mouse.drive_ticks["yard", "ramp"]) == (250, 200)
    assert ("yard", "shelf") not in ox.drive_ticks
    assert (ox.handling, mouse.handling, ox.clearance, mouse.clearance) == (100, 0, 400, 1)


def test_a_lane_holds_as_many_as_fit_unless_it_says_otherwise(loaded):
    assert loaded(CORRIDOR).lane_capacity == {("shelf", "yard"): 2}
    assert loaded(CORRIDOR.replace("length: 9", "length: 9, capacity: 1")).lane_capacity == {}
    assert loaded(CORRIDOR.replace("spacing: 4", "spacing: 10")).lane_capacity == {}


def test_bays_suit_each_type_and_keep_off_zones_and_chargers(loaded):
    assert loaded(SPURS).parking.bays == ("mid", "near")
    zoned = SPURS.replace("  stations", "  zones: {door: {nodes: mid}}\n  stations")
    assert loaded(zoned).parking.bays == ("far", "near")
    charged = SPURS.replace("  stations", "  chargers: mid\n  stations")
    battery = "fleet: {battery: {capacity: 50, drive: 1, charge: 1}, "
    assert loaded(charged.replace("fleet: {", battery)).parking.bays == ("far", "near")


def test_vehicles_that_start_in_a_zone_leave_it_first(loaded):
    scenario = loaded(ZONE.replace("fleet: 2", "fleet: {start: [yard, n2]}"))
    assert scenario.parking.clearing == (1,)


def test_another_fleet_size_is_shared_among_the_types_which_keep_their_starts(loaded):
    text = TYPES.replace("mouse: 1", "mouse: {start: [ramp, yard]}")
    assert loaded(text).parking.starts == ("yard", "ramp", "yard")
    for larger in (loaded(text, vehicles=6), vary(loaded(text), vehicles=6)):
        assert [spec.name for spec in larger.vehicle_specs] == ["ox"] * 2 + ["mouse"] * 4
        assert larger.parking.starts == ("yard", "yard", "ramp", "yard", "yard", "yard")


def test_a_table_names_carriers(loaded, tmp_path):
    rows = 'job,machine,time,Vehicle type\nAnvil,Shelf,2,ox\nNail,Shelf,1,"ox, mouse"\nPin,Shelf,1,'
    (tmp_path / "jobs.csv").write_text(rows)
    text = TYPES.replace("Yard:", "load:").partition("jobs:")[0] + "jobs: jobs.csv"
    assert [job.carriers for job in loaded(text).jobs] == [("ox",), ("ox", "mouse"), None]
    untyped = BATTERY.replace("{Yard:", "{load: yard, Yard:").partition("jobs:")[0]
    with pytest.warns(UserWarning, match="column of vehicle types is skipped"):
        assert {job.carriers for job in loaded(untyped + "jobs: jobs.csv").jobs} == {None}


def plant(loaded, folder, name, content, keys="", fleet="vehicles: 2", **options):
    (folder / name).write_text(content)
    text = f"""
    time_unit: s
    layout: {{file: {name}, stations: {{load: a, unload: b}}, depots: a, {keys}}}
    fleet: {{speed: 2, {fleet}}}
    jobs: {{Crate: {{from: load, to: unload}}}}"""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return loaded(text, **options), [str(each.message) for each in caught]


def lif():
    def edge(ends, **speeds):
        rules = [{"vehicleTypeId": name, "maxSpeed": speed} for name, speed in speeds.items()]
        return {"startNodeId": ends[0], "endNodeId": ends[1], "vehicleTypeEdgeProperties": rules}

    places = {"a": 0, "b": 12, "c": 20}
    nodes = [{"nodeId": name, "nodePosition": {"x": x, "y": 0}} for name, x in places.items()]
    edges = [edge(ends, ox=1, mouse=2) for ends in ("ab", "ba")]
    edges += [edge(ends, mouse=2) for ends in ("bc", "cb")]
    return json.dumps({"layouts": [{"nodes": nodes, "edges": edges}]})


@pytest.mark.parametrize("beside", [False, True])
def test_lif_edges_hold_for_the_types_that_they_name(loaded, tmp_path, beside):
    options = {"layout": tmp_path / "hall.json"} if beside else {}
    fleet = "types: {ox: 1, mouse: 1, guest: 1}"
    scenario, _ = plant(loaded, tmp_path, "hall.json", lif(), fleet=fleet, **options)
    times = [[spec.drive_ticks.get(tuple(way)) for way in ("ab", "bc")] for spec in scenario.specs]
    assert times == [[12, None], [6, 4], [12, 4]]


def test_a_plant_keeps_its_meaning_and_one_warning_names_the_keys(loaded, tmp_path):
    scenario, notes = plant(loaded, tmp_path, "hall.json", lif())
    assert (scenario.lane_capacity, scenario.layout.twins) == ({}, frozenset())
    assert [("fleet.spacing" in note, "twin_lanes" in note) for note in notes].count((1, 1)) == 1
    keys = ("twin_lanes: separate", "vehicles: 2, spacing: 5")
    scenario, notes = plant(loaded, tmp_path, "hall.json", lif(), *keys)
    assert scenario.lane_capacity == {("a", "b"): 2, ("b", "a"): 2}
    assert not any("crowded" in note for note in notes)


def test_opentcs_blocks_become_zones_when_asked_and_a_reversible_path_has_no_twin(loaded, tmp_path):
    model = """<model><point name="a"/><point name="m" positionX="1"/><point name="b" positionX="2"/>
    <path name="p" sourcePoint="a" destinationPoint="m" length="900" maxVelocity="900" maxReverseVelocity="900"/>
    <path name="q" sourcePoint="m" destinationPoint="b" length="900" maxVelocity="900" maxReverseVelocity="900"/>
    <block name="door"><member name="q"/></block></model>"""  # noqa: E501
    scenario, notes = plant(loaded, tmp_path, "hall.xml", model, "twin_lanes: separate")
    assert (scenario.zones, scenario.layout.twins) == ({}, frozenset())
    assert any("layout.blocks" in note for note in notes)
    scenario, notes = plant(loaded, tmp_path, "hall.xml", model, "blocks: true")
    assert (scenario.zones["door"].nodes, notes) == (("m", "b"), [])
