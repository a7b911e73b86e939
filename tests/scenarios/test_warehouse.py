"""The two files of a Kiva warehouse."""

import pytest

import shopweave

MAP = "3 5\n3\n2\n100\ne...r\n.@e@.\nr...e\n"
TASKS = "2\n4\n0\t0\t2\t0\t0\n3\t1\t0\t0\t0\n"


@pytest.fixture
def load(tmp_path):
    def load(tasks=TASKS, floor=MAP):
        (tmp_path / "day.task").write_bytes(tasks.encode())
        (tmp_path / "hall.map").write_bytes(floor.encode())
        return shopweave.load(tmp_path / "day.task", layout=tmp_path / "hall.map")

    return load


def test_tasks_are_carried_between_endpoints_counted_row_by_row(load):
    scenario = load()
    assert [(job.release, job.origin, job.destination) for job in scenario.jobs] == [
        (0, "E0", "E2"),
        (3, "E1", "E0"),
    ]
    assert scenario.layout.stations == {"E0": "0,0", "E1": "2,1", "E2": "4,2"}
    assert scenario.fleet.start == ("4,0", "0,2")
    # Two steps to the corner and six across, while the other agent keeps out of the way.
    assert shopweave.solve(scenario, generations=2).makespan == 8


@pytest.mark.parametrize("header", ["", "2\n", "4\n"])
def test_header_lines_may_be_missing_and_lines_may_end_as_on_windows(load, header):
    tasks = (header + TASKS[4:]).replace("\n", "\r\n")
    assert load(tasks, MAP.replace("3 5", "3,5").replace("\n", "\r\n")) == load()


@pytest.mark.parametrize(
    ("tasks", "floor", "message"),
    [
        (TASKS.replace("3\t1", "3\t3"), MAP, r"day.task:4: the pickup endpoint .* 0 to 2"),
        (TASKS.replace("0\t0\n3", "0\t2\n3"), MAP, "day.task:3: .*handling times"),
        ("3" + TASKS[1:], MAP, "states 3 tasks, but the file has 2"),
        (TASKS, MAP.replace("r...e", "....e"), r"hall.map: .*2 agents \(r\), but the map has 1"),
        (TASKS, MAP.replace(".@e@.", ".@e@"), "5 columns, but the map has 4"),
        (TASKS, MAP.replace(".@e@.", ".@eT."), 'a cell "T"'),
        (TASKS, "nodes: {}", "no warehouse map"),
        (MAP, MAP, "map without its tasks"),
    ],
)
def test_a_file_that_does_not_add_up_is_refused(load, tasks, floor, message):
    with pytest.raises(shopweave.InputError, match=message):
        load(tasks, floor)


def test_tasks_need_their_map(tmp_path):
    (tmp_path / "day.task").write_text(TASKS)
    with pytest.raises(shopweave.InputError, match=r"--layout NAME\.map"):
        shopweave.load(tmp_path / "day.task")
