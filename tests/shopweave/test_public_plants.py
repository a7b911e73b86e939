"""A shop on each of three real plants is scheduled, and run under blockages."""

import pytest

from tests.shopweave.front_door import QUICK, saved, shopweave_says, write

PLANTS = {
    "lif/kit-robofleet5050.lif.json": "load: S1, unload: S5, Saw: resource_13_resource",
    "opentcs/Demo-01-v7.0.0.xml": "load: Goods in north 01, Saw: Working station 01",
    "movingai/warehouse-10-20-10-2-1.map": 'load: "1,1", Saw: "9,4"',
}


@pytest.mark.usefixtures("empty_folder", "no_reports")
@pytest.mark.parametrize("plant", PLANTS)
def test_a_shop_runs_on_a_public_plant_and_passes_the_checker(public_data, plant):
    shop = write(
        "shop.yaml",
        f"time_unit: s\nlayout: {{stations: {{{PLANTS[plant]}}}}}\n"
        "fleet: {vehicles: 2, speed: 1}\n"
        "jobs: {J: {quantity: 2, operations: [{machines: {Saw: 5}}]}}\n"
        "disturbances: {blockages: {pattern: recurring}}\n",
    )
    ending = shopweave_says(
        shop, "--layout", public_data / "plants" / plant, "--out", ".", *QUICK, "--generations", 0
    )
    assert ending.status == 0, ending.err
    assert "the vehicles rest on" in ending.err
    assert saved("result.json")["blockages"]
    assert shopweave_says("check", "result.json").status == 0
