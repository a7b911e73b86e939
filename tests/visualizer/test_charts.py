"""The charts on their own: positions, colours, labels and users' text."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib
import pytest

from benchmarks.large_shop import large_shop
from layouts.layout import Lane, Layout, Node
from scenarios.loading import load
from scenarios.scenario import Job, Machine, Operation, Scenario
from sim.result.model import Breakdown, OperationRun, Result
from tests.shopweave.comparisons import SHOP
from tests.visualizer.drawings import Drawing
from visualizer.charts.curves import Line, curves
from visualizer.charts.floor import BLUES, Heat, floor_chart
from visualizer.charts.gantt import gantt_svg
from visualizer.charts.lettering import shorten, width
from visualizer.charts.spreads import Sample, box_plots, histograms
from visualizer.gantt import Bar, Row, gantt_rows
from visualizer.palette import Key
from visualizer.times import TimeFormat

pytestmark = pytest.mark.filterwarnings("error")
PLAIN = TimeFormat("", 1)
NO_HEAT = Heat("Crossings", {}, "Not driven", BLUES)


def one_bar(name):
    bar = Bar("job", 0, 5, name, name, (name,))
    return gantt_svg([Row(name, [bar])], {name: Key(name, "#0072B2")}, 5, TimeFormat(name, 5))


@pytest.mark.parametrize(
    "name", ["<script>&", "$x^$", "齿轮箱", "_Süd", '<g id="a"></a>', "'DejaVu Sans' 1.2345"]
)
def test_a_name_stays_text_in_legend_row_bar_axis_and_tip(name):
    drawing = Drawing(one_bar(name))
    assert drawing.texts.count(name) == 3 and f"Time ({name})" in drawing.texts
    assert list(drawing.shapes) == [f"{name}\n0 to 5 (5 {name})"]


def test_control_codes_do_not_break_the_file():
    assert "a b c" in Drawing(one_bar("a\x00b\x1b\u202ec")).texts


def test_a_long_name_is_cut_in_the_middle_to_fit():
    short = shorten("Planetary gearbox with flange#12", 120)
    assert short.startswith("Planet") and short.endswith("#12") and width(short) <= 120
    assert Drawing(one_bar("Planetary gearbox " * 30)).faults() == []


def test_the_users_matplotlib_settings_neither_change_a_chart_nor_are_changed():
    plain = one_bar("Frame")
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}):
        assert one_bar("Frame") == plain
        assert matplotlib.rcParams["text.usetex"]


def test_a_chart_is_drawn_silently_with_no_home_and_no_system_fonts(tmp_path):
    (tmp_path / "file").touch()
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPL"))}
    environment |= {"HOME": str(tmp_path / "file" / "home"), "MPL_IGNORE_SYSTEM_FONTS": "1"}
    code = (
        "from visualizer.charts.spreads import box_plots, TimeFormat;"
        "print(box_plots({chr(40831): [1]}, 'x', TimeFormat('', 1)).count(chr(40831)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=environment,
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert (done.stdout.strip(), done.stderr) == ("2", "")


def test_a_label_falls_back_to_a_shorter_one_and_then_to_none():
    labels = ("Gearbox · mill housing", "Ge")
    bars = [Bar("job", *span, "", "G", labels) for span in ((0, 90), (90, 99), (99, 100))]
    texts = Drawing(
        gantt_svg([Row("M", bars)], {"G": Key("G", "#0072B2")}, 100, TimeFormat("", 100))
    ).texts
    assert [texts.count(label) for label in labels] == [1, 1]


@pytest.mark.parametrize("name", ["ring-grid", "ring", "spine"])
def test_every_station_of_a_bundled_floor_has_a_clear_label(name):
    shop = load("baseline", layout=name)
    drawing = Drawing(floor_chart(shop, NO_HEAT))
    assert set(shop.layout.stations) <= set(drawing.texts)
    assert drawing.faults() == []


def test_a_floor_of_5000_nodes_labels_its_stations_and_stays_small():
    shop = large_shop(operations=200)
    svg = floor_chart(shop, NO_HEAT)
    assert set(shop.layout.stations) <= set(Drawing(svg).texts)
    assert Drawing(svg).faults() == []
    assert len(svg) < 300_000


def test_a_floor_without_coordinates_is_darkest_on_its_busiest_lane():
    lanes = tuple(Lane(*ends, time=1) for ends in ("ab", "bc", "cd"))
    nodes = {name: Node(depot=name == "a") for name in "abcd"}
    shop = replace(SHOP, layout=Layout(nodes, lanes, {"load": "a", "Saw": "c", "Charger": "d"}))
    drawing = Drawing(floor_chart(shop, NO_HEAT._replace(lanes={("a", "b"): 9, ("b", "c"): 1})))
    assert drawing.paint("a – b\nCrossings: 9", "stroke") == BLUES[-1]
    assert drawing.paint("b – c\nCrossings: 1", "stroke") == BLUES[0]
    assert {"Not driven", "Saw"} <= set(drawing.texts) and "Charger" not in drawing.texts


def test_a_histogram_counts_every_run_at_its_makespan():
    drawing = Drawing(
        histograms([Sample("wait", [0.3, 0.3, 0.3, 0.5], 0.3, 0.35, 0.47)], "x", PLAIN)
    )
    many, few = drawing.extent("0.3\n3 of 4 runs"), drawing.extent("0.5\n1 of 4 runs")
    assert many[2] < few[0]
    assert many[3] - many[1] == pytest.approx(3 * (few[3] - few[1]), abs=0.1)


def test_a_box_spans_the_quartiles():
    drawing = Drawing(box_plots({"ga": [10, 20, 30, 40, 50], "iga": [10, 10, 20, 20]}, "x", PLAIN))
    ga = drawing.extent("ga\nQuartiles: 20, 30 and 40")
    iga = drawing.extent("iga\nQuartiles: 10, 15 and 20")
    assert iga[2] == pytest.approx(ga[0], abs=0.1)
    assert ga[2] - ga[0] == pytest.approx(2 * (iga[2] - iga[0]), abs=0.1)


@pytest.mark.parametrize("values", [[0], [7, 7], [0.001, 0.004], [86_400_000, 99_000_000]])
def test_scales_stay_readable_for_equal_tiny_and_huge_values(values):
    charts = (
        box_plots({"ga": values}, "Makespan", PLAIN),
        histograms([Sample("wait", values, values[0], values[0], values[-1])], "Makespan", PLAIN),
        curves([Line("ga", range(len(values)), values)], "Generation", "Makespan", steps=True),
    )
    assert [Drawing(chart).faults() for chart in charts] == [[], [], []]


def test_work_that_pauses_has_its_label_in_its_longest_part():
    shop = Scenario((Job("J", (Operation("cut", {"Saw": 4}),)),), (Machine("Saw"),))
    runs, stops = (OperationRun("J", "cut", "Saw", 0, 10),), (Breakdown("Saw", 1, 7),)
    (row,) = gantt_rows(Result(shop, 10, 4, runs, (), (), breakdowns=stops))
    assert [bar.label_span for bar in row.bars if bar.labels] == [(7, 10)]
