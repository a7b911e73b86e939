import math
from dataclasses import replace

import pygame
import pytest
from PIL import Image

from layouts.layout import TravelMatrix
from scenarios.disturbances import Disturbances
from tests.visualizer.workshop import LAYOUT, ferry, route, workshop
from visualizer.drawing import fonts, theme
from visualizer.palette import CLOSED, JOB_COLOURS, REROUTE
from visualizer.window.controls import KEYS

SHIFT = pygame.KMOD_LSHIFT


@pytest.fixture
def user(sit_down):
    return sit_down(workshop())


def test_space_plays_and_pauses_and_the_arrows_change_the_speed(user):
    pace = 19 / 8  # so short a run is stretched to eight seconds
    user.press(pygame.K_SPACE)
    user.display.turn(1)
    assert user.viewer.time == pytest.approx(pace)
    user.press(pygame.K_UP)
    user.display.turn(1)
    assert user.viewer.time == pytest.approx(3 * pace)
    assert "2×" in user.texts
    user.click_on("button", "play")
    user.display.turn(1)
    assert user.viewer.time == pytest.approx(3 * pace)


def test_playing_stops_at_the_end_and_starts_over(user):
    user.press(pygame.K_SPACE)
    user.display.turn(60)
    assert (user.viewer.time, user.viewer.playing) == (19, False)
    assert {"2 of 2", "15", "19", "+4 (+26.7%)", "3 late"} <= set(user.texts)
    user.press(pygame.K_SPACE)
    assert (user.viewer.time, user.viewer.playing) == (0, True)


def test_steps_go_from_event_to_event_both_ways(user):
    times = []
    for key in [pygame.K_LEFT, *[pygame.K_RIGHT] * 4, pygame.K_LEFT, pygame.K_END, pygame.K_r]:
        user.press(key)
        times.append(user.viewer.time)
    assert times == [0, 1, 2, 3, 5, 3, 19, 0]


def test_a_held_arrow_keeps_stepping_but_a_held_switch_acts_once(user):
    for key in (pygame.K_t, pygame.K_RIGHT):
        user.post(pygame.KEYDOWN, key=key, mod=0, unicode="")
        for seconds in (0.2, 0.2, 0.1):
            user.display.turn(seconds)
        user.post(pygame.KEYUP, key=key, mod=0)
    user.display.turn(1)
    assert (user.viewer.shows_heat, user.viewer.time) == (True, 3)


def test_b_visits_each_blockage_and_breakdown(user):
    seen = []
    for mod in (0, 0, 0, 0, SHIFT):
        user.press(pygame.K_b, mod)
        seen.append((user.viewer.time, user.texts[-1]))
    assert seen == [
        (1, "Press is broken from 1 to 3 min"),
        (5, "Lane a – b is closed from 5 to 15 min"),
        (16, "Lane c – d is 2 times as slow from 16 to 18 min"),
        (16, "No later blockage"),
        (5, "Lane a – b is closed from 5 to 15 min"),
    ]


def test_dragging_the_cursor_moves_time_and_the_vehicles(user):
    user.drag(user.in_gantt(1), user.in_gantt(4), user.in_gantt(9))
    assert user.viewer.time == pytest.approx(9, abs=0.02)
    assert user.frame.vehicles["AGV1"] == pytest.approx(user.between("c", "d"), abs=3)
    user.point(user.in_gantt(15))
    assert user.viewer.time == pytest.approx(9, abs=0.02)
    user.drag(user.in_gantt(1), (5000, 0))
    assert user.viewer.time == 19


def test_a_vehicle_kept_in_a_lane_stands_short_of_the_node_and_says_why(user):
    user.go_to(5.5)
    assert user.frame.vehicles["AGV2"] == user.between("in", "a", 0.52)
    assert "waits for AGV1" in user.texts
    user.go_to(13)
    assert user.frame.vehicles["AGV2"] == user.node("a")
    assert "lane closed" in user.texts


def test_vehicles_in_a_depot_stand_apart(user):
    points = list(user.frame.vehicles.values())
    assert min(math.dist(a, b) for a in points for b in points if a is not b) > 20


def test_a_closed_lane_and_the_way_round_it_stand_out(user):
    closed, detour = user.between("a", "b", 0.3), user.between("d", "b", 0.3)
    user.go_to(4)
    assert (user.colour_at(closed), user.colour_at(detour)) == (theme.LANE, theme.LANE)
    user.go_to(7)
    assert (user.colour_at(detour), "re-routed" in user.texts) == (REROUTE, True)
    user.go_to(13)
    assert (user.colour_at(closed), user.colour_at(detour)) == (CLOSED, theme.LANE)


def test_a_job_has_one_colour_on_its_vehicle_and_in_the_chart(user):
    user.go_to(9)
    x, y = user.frame.vehicles["AGV1"]
    assert user.colour_at((x - 9, y)) == user.colour_at(user.in_gantt(2.2)) == JOB_COLOURS[0]


def test_machines_say_what_they_do(user):
    for time, word in ((2, "broken"), (4, "working"), (11, "setup"), (14, "planned stop")):
        user.go_to(time)
        floor = user.viewer.regions.floor
        assert word in [label.text for label in user.frame.labels if floor.contains(label.rect)]


def test_a_clicked_vehicle_is_followed_with_its_route_until_the_floor_is_dragged(user):
    middle = user.viewer.regions.floor.center
    user.go_to(7)
    user.click(user.frame.vehicles["AGV1"])
    user.press(pygame.K_RIGHT)
    assert user.viewer.following == "AGV1"
    assert user.frame.vehicles["AGV1"] == pytest.approx(middle, abs=1)
    assert user.colour_at(user.between("c", "d", 0.7)) == theme.ACCENT
    user.drag((10, 60), (40, 80))
    assert user.viewer.following is None
    assert user.frame.vehicles["AGV1"] == pytest.approx((middle[0] + 30, middle[1] + 20), abs=1)


def test_the_wheel_zooms_at_the_pointer_and_f_fits_again(user):
    user.go_to(12)
    before = user.frame.vehicles
    user.wheel(before["AGV2"], 2)
    after = user.frame.vehicles
    assert after["AGV2"] == pytest.approx(before["AGV2"], abs=2)
    gaps = [math.dist(points["AGV1"], points["AGV2"]) for points in (before, after)]
    assert gaps[1] == pytest.approx(1.25**2 * gaps[0], abs=2)
    user.press(pygame.K_f)
    assert user.frame.vehicles == before


def test_the_chart_zooms_and_keeps_the_cursor_in_view(user):
    user.wheel(user.in_gantt(0), 4)
    assert user.viewer.gantt.span == pytest.approx(19 / 1.25**4)
    user.press(pygame.K_END)
    assert user.viewer.gantt.x(19) == pytest.approx(user.viewer.regions.bars.right)


def test_the_heat_map_darkens_the_busiest_lane(user):
    user.click_on("button", "heat")
    assert user.colour_at(user.between("b", "out")) == theme.HEAT[-1]  # crossed twice
    assert user.colour_at(user.between("a", "c")) == theme.HEAT[2]  # once


def test_pointing_at_a_bar_explains_it(user):
    user.point(user.in_gantt(11, row=1))
    assert user.texts[-3:] == ["Setup of Press", "for Frame · bend", "10 to 12 (2 min)"]


def test_escape_closes_the_help_before_the_window(user):
    user.press(pygame.K_SLASH, SHIFT, "?")
    assert "Keys and mouse" in user.texts
    assert user.label_faults() == []
    user.press(pygame.K_ESCAPE)
    assert ("Keys and mouse" in user.texts, user.viewer.closed) == (False, False)
    user.press(pygame.K_ESCAPE)
    assert user.viewer.closed


def test_screenshots_never_overwrite(user, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shopweave-1.png").write_text("mine")
    user.press(pygame.K_s)
    assert (tmp_path / "shopweave-1.png").read_text() == "mine"
    assert Image.open(tmp_path / "shopweave-2.png").size == (1000, 700)


def test_text_grows_with_the_window(user):
    heights = []
    for size in ((1280, 800), (2560, 1600)):
        user.display.window.size = size
        user.post(pygame.WINDOWEXPOSED)
        heights += [label.rect.height for label in user.frame.labels if label.text == "Workshop"]
        assert user.label_faults() == []
    assert heights[1] == pytest.approx(2 * heights[0], abs=2)


@pytest.mark.parametrize(
    "name", ["Gehäuse 齿轮箱 שלום", "a\0b\n\x1b[31m\u202e\ud800", "\u200b", "W" * 5000, "😀"]
)
def test_any_name_is_drawn_within_its_room(sit_down, name):
    user = sit_down(workshop(frame=name, title=name), (800, 600))
    user.go_to(4)
    assert user.label_faults() == []
    user.point(user.in_gantt(4))
    assert user.frame.labels[-1].text == "2 to 6 (4 min)"
    assert all(label.whole for label in user.frame.labels)


@pytest.mark.parametrize("size", range(8, 17))
def test_an_underscore_is_not_cut_off(size):
    assert fonts.render("_", size, "#000000").get_bounding_rect().height > 0


def test_a_layout_alone_names_its_nodes_and_stations(sit_down):
    user = sit_down(LAYOUT)
    floor = user.viewer.regions.floor
    on_floor = {label.text for label in user.frame.labels if floor.contains(label.rect)}
    assert on_floor == {*LAYOUT.nodes, *LAYOUT.stations}
    assert user.label_faults() == []
    user.point(user.node("b"))
    assert user.texts[-2:] == ["Node b", "Station Press"]
    user.click_on("node", "out")
    assert user.node("out") == pytest.approx(floor.center, abs=1)


def test_vehicles_on_a_matrix_share_a_node_without_hiding_each_other(sit_down):
    result = workshop()
    times = tuple(tuple(2 * (a != b) for b in LAYOUT.nodes) for a in LAYOUT.nodes)
    matrix = TravelMatrix(tuple(LAYOUT.nodes), times, LAYOUT.stations)
    vehicles = (result.vehicles[0], *(route(name, ("in", 0, None)) for name in ("AGV2", "AGV3")))
    scenario = replace(result.scenario, layout=matrix, disturbances=Disturbances())
    user = sit_down(
        replace(result, scenario=scenario, vehicles=vehicles, blockages=(), reroutes=())
    )
    points = list(user.frame.vehicles.values())
    assert min(math.dist(a, b) for a in points for b in points if a is not b) > 20
    user.go_to(4)
    assert math.dist(user.frame.vehicles["AGV1"], user.node("a")) < 15


KINDS = {
    "floor": workshop(),
    "layout": LAYOUT,
    "no transport": replace(
        workshop(),
        scenario=replace(workshop().scenario, layout=None, disturbances=Disturbances()),
        **dict.fromkeys(("vehicles", "transports", "blockages", "reroutes"), ()),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_works_on_every_kind_of_subject(sit_down, kind):
    user = sit_down(KINDS[kind], (800, 600))
    for key in sorted(
        set(KEYS) - {pygame.K_s, pygame.K_h, pygame.K_F1, pygame.K_ESCAPE, pygame.K_q}
    ):
        user.press(key)
    user.press(pygame.K_f)
    assert {"Saw", "Press"} <= set(user.texts)
    user.press(pygame.K_q)
    assert user.viewer.closed


def test_trips_too_thin_to_see_are_summed_up_until_the_chart_is_zoomed(sit_down):
    user = sit_down(ferry())
    user.point(user.in_gantt(45))
    assert user.texts[-3:] == [
        "Carrying: 3%",
        "Driving empty: 3%",
        "0 h 30 min to 1 h 00 min (30 min)",
    ]
    user.wheel(user.in_gantt(0), 10)
    user.wheel(user.in_gantt(0), 5)
    user.point(user.in_gantt(30.5))
    assert user.texts[-2] == "AGV1 carries P1 from In to Out"
