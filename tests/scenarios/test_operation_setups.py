"""Setups between single operations, from a benchmark file to a checked result."""

import pytest

import shopweave
from scenarios.writing import convert

# Only the order J2.O1, J1.O1, J1.O2 has short setups on M1, and J2.O2 runs beside it on M2.
SHOP = """2 2 1
2 1 1 3 1 1 4
2 1 1 5 1 2 6

0 2 20 1000000
30 0 40 1000000
1 50 0 1000000
1000000 1000000 1000000 1000000
"""
SHOP += "1000000 1000000 1000000 1000000\n" * 3 + "1000000 1000000 1000000 0\n"


def test_a_row_is_the_operation_before_and_a_column_the_next(loaded, tmp_path):
    scenario = loaded(SHOP)
    first, second = (machine.setups for machine in scenario.machines)
    assert (first["J1.O1", "J2.O1"], first["J2.O1", "J1.O1"], len(first), second) == (20, 1, 6, {})
    result = shopweave.solve(scenario, generations=1, workers=1)
    assert result.makespan == 5 + 1 + 3 + 2 + 4
    assert not shopweave.check(result)
    converted = loaded(convert(tmp_path / "shop.yaml"))
    assert converted.machines == scenario.machines
    assert [job.operations for job in converted.jobs] == [job.operations for job in scenario.jobs]


def test_squares_of_the_size_of_travel_times_are_known_by_their_number(loaded):
    scenario = loaded("1 2\n3 1 1 3 1 1 4 1 2 5\n" + "0 1 2\n3 0 4\n5 6 0\n" * 2)
    assert scenario.layout is None
    assert scenario.machines[0].setups == {("J1.O1", "J1.O2"): 1, ("J1.O2", "J1.O1"): 3}


@pytest.mark.parametrize("cut", [1, 4])
def test_missing_setups_are_refused(refusal, cut):
    assert "ends before the setups of M2" in refusal("\n".join(SHOP.splitlines()[:-cut]))


def test_a_changeover_parts_the_families_of_one_jobs_operations(loaded):
    steps = "[{machines: {M: 1}, family: red}, {machines: {M: 1}}]"
    scenario = loaded(f"machines: {{M: {{changeover: 3}}}}\njobs: {{J: {{operations: {steps}}}}}")
    assert scenario.machines[0].setups == {("red", "J"): 3, ("J", "red"): 3}
