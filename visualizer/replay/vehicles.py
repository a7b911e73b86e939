"""Where a vehicle is at a moment, between the visits that a result lists, and what it does."""

from __future__ import annotations

import cmath
import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from layouts.layout import LaneKey, lane_key
from scenarios.disturbances import Blockage
from sim.analysis import HOLD_UPS, WAITS, Stretch, stretches
from sim.result.model import Reroute, Result, Transport, VehicleRun, Visit
from visualizer.floor_map import FloorMap
from visualizer.gantt import describe_standing
from visualizer.replay.spans import Spans

ROOM = 0.48  # how far before a taken node a vehicle stops, in typical lanes
TURNING = 0.25  # the share of a lane over which a vehicle takes its new heading


@dataclass(frozen=True)
class Pose:
    """A vehicle that has covered `share` of the way on from its route's `visit`."""

    visit: int
    share: float
    point: complex
    heading: float
    moving: bool


class Track:
    """One vehicle through a run."""

    def __init__(
        self,
        vehicle: VehicleRun,
        result: Result,
        floor: FloorMap,
        slow: dict[LaneKey, list[Blockage]],
    ) -> None:
        self.name = vehicle.name
        self.route = vehicle.route
        self.slots: dict[int, int] = {}
        self.leaders: dict[int, tuple[Track, int, float]] = {}  # see `_line_up`
        self.type = vehicle.type
        self.charges = Spans((each.start, each.end, each) for each in vehicle.charges or ())
        self.flat = vehicle.flat
        self._spec = result.scenario.spec_of(self.name)
        self.handling = result.scenario.clock.time(self._spec.handling)
        self.transports = Spans(
            (trip.pickup, trip.dropoff, trip)
            for trip in result.transports
            if trip.vehicle == self.name
        )
        self.points = [floor.point[visit.node] for visit in self.route]
        self._arrivals = [visit.arrive for visit in self.route]
        self._scenario = result.scenario
        self._slow = slow
        self._room = ROOM * floor.spacing
        self.reroutes = Spans(
            (change.time, self._driven(change), change)
            for change in result.reroutes
            if change.vehicle == self.name
        )

    def pose(self, time: float) -> Pose:
        """The vehicle's place and heading at `time`."""
        index = max(0, bisect_right(self._arrivals, time) - 1)
        visit = self.route[index]
        before = self._heading(index - 1)
        if visit.depart is None or time < visit.depart or index + 1 == len(self.route):
            return Pose(index, 0, self.points[index], before, moving=False)
        share, moving = self._share_in_line(index, time)
        turn = math.remainder(self._heading(index) - before, math.tau)
        point = self.points[index] + share * (self.points[index + 1] - self.points[index])
        return Pose(index, share, point, before + turn * min(1, share / TURNING), moving)

    def nodes_at(self, time: float) -> list[str]:
        """The node that the vehicle stands on, or the ends of its lane."""
        index = max(0, bisect_right(self._arrivals, time) - 1)
        depart = self.route[index].depart
        return [
            visit.node
            for visit in self.route[index : index + 1 + (depart is not None and depart <= time)]
        ]

    def next_transport(self, time: float) -> Transport | None:
        """The first transport that has not begun by `time`."""
        index = int(self.transports.starts.searchsorted(time, side="right"))
        return self.transports.items[index] if index < len(self.transports) else None

    def way_ahead(self, time: float) -> range:
        """The visits still to come, up to the next drop or else the end of the route."""
        trip = self.transports.latest(time) or self.next_transport(time)
        last = bisect_right(self._arrivals, trip.dropoff) if trip else len(self.route)
        return range(bisect_right(self._arrivals, time), last)

    def _driven(self, change: Reroute) -> float:
        """When the vehicle comes to the end of a new way, or leaves it for another."""
        first = max(0, bisect_right(self._arrivals, change.time) - 1)
        first += (self.route[first].node,) != change.new[:1]
        until = change.time
        for visit, node in zip(self.route[first:], change.new, strict=False):
            if visit.node != node:
                break
            until = visit.arrive if node == change.new[-1] else visit.depart or visit.arrive
        return until

    def _heading(self, lane: int) -> float:
        if len(self.points) < 2:
            return 0
        lane = min(max(lane, 0), len(self.points) - 2)
        return cmath.phase(self.points[lane + 1] - self.points[lane])

    def _share_in_line(self, index: int, time: float) -> tuple[float, bool]:
        """It keeps its distance from all that are ahead of it in the lane."""
        share, moving = self._share(index, time - (self.route[index].depart or 0))
        track, distance = self, 0.0
        while index in track.leaders:
            track, index, gap = track.leaders[index]
            if time >= track.route[index + 1].arrive:
                break
            distance += gap
            ahead, goes = track._share(index, time - (track.route[index].depart or 0))
            if ahead - distance < share:
                share, moving = max(0, ahead - distance), goes
        return share, moving

    def _share(self, index: int, elapsed: float) -> tuple[float, bool]:
        """A vehicle that is kept in a lane drives most of it, stands, and then drives the rest."""
        visit, following = self.route[index : index + 2]
        length = abs(self.points[index + 1] - self.points[index])
        stop = max(0.5, 1 - self._room / (length or 1))
        taken = following.arrive - (visit.depart or 0)
        needed = min(taken, self._drive_time(visit, following)) or taken
        if elapsed < stop * needed:
            return elapsed / needed, True
        share = 1 - (taken - elapsed) / needed
        return max(stop, share), share >= stop - 1e-9

    def _drive_time(self, visit: Visit, following: Visit) -> float:
        slowdowns = [
            blockage.slowdown or 1
            for blockage in self._slow.get(lane_key(visit.node, following.node), ())
            if blockage.start <= (visit.depart or 0) < blockage.end
        ]
        ticks = self._spec.drive_ticks.get((visit.node, following.node), 0)
        return self._scenario.clock.time(math.ceil(ticks * max(slowdowns, default=1)))


def tracks(result: Result, floor: FloorMap) -> dict[str, Track]:
    """A track for each vehicle."""
    slow = defaultdict(list)
    for blockage in result.blockages:
        if blockage.slowdown:
            slow[lane_key(*blockage.lane)].append(blockage)
    fleet = {vehicle.name: Track(vehicle, result, floor, slow) for vehicle in result.vehicles}
    if result.scenario.lane_capacity:
        _line_up(list(fleet.values()), floor, result.scenario.lane_capacity)
    return fleet


def _line_up(fleet: list[Track], floor: FloorMap, capacities: Mapping[LaneKey, int]) -> None:
    """Tell each drive whom it follows, on which of its drives, and by what share of the lane."""
    crossings = defaultdict(list)
    for number, track in enumerate(fleet):
        for index, (here, there) in enumerate(pairwise(track.route)):
            crossings[here.node, there.node].append((here.depart or 0, there.arrive, number, index))
    for (a, b), drives in crossings.items():
        holds = capacities.get((a, b) if (a, b) in floor.twins else lane_key(a, b), 1)
        gap = min(0.5 / holds, ROOM * floor.spacing / (abs(floor.point[a] - floor.point[b]) or 1))
        for (_, left, leader, visit), (entered, _, number, index) in pairwise(sorted(drives)):
            if entered < left:
                fleet[number].leaders[index] = (fleet[leader], visit, gap)


def share_out_depots(fleet: list[Track], floor: FloorMap) -> dict[str, int]:
    """Give each stay in a depot a slot of its own, and count the slots of each depot.

    A vehicle that only drives through needs none, unless another does so at the same moment.
    """
    stays = sorted(
        (visit.arrive, number, index)
        for number, track in enumerate(fleet)
        for index, visit in enumerate(track.route)
        if visit.node in floor.depots
    )
    taken_until: dict[str, list[float]] = defaultdict(list)
    passed: dict[str, float] = {}
    for arrive, number, index in stays:
        visit = fleet[number].route[index]
        if index > 0 and visit.depart == arrive and passed.get(visit.node) != arrive:
            passed[visit.node] = arrive
            continue
        slots = taken_until[visit.node]
        slot = next((slot for slot, until in enumerate(slots) if until < arrive), len(slots))
        slots[slot : slot + 1] = [math.inf if visit.depart is None else visit.depart]
        fleet[number].slots[index] = slot
    return {node: len(slots) for node, slots in taken_until.items()}


@dataclass(frozen=True)
class Hold:
    """A wait, with a `tag` of a few words, and the vehicle in the way if there is one.

    Only one that is `held_up`, by a closed lane or a vehicle, should catch the eye.
    """

    tag: str
    sentence: str
    held_up: bool
    held_by: str


@dataclass(frozen=True)
class Status:
    """`job` is that of the part aboard."""

    phrase: str
    sentence: str
    job: str | None = None
    hold: Hold | None = None
    charging: bool = False

    @property
    def held_up(self) -> bool:
        """Whether a closed lane or another vehicle is in the way."""
        return self.hold is not None and self.hold.held_up


def holds(result: Result, floor: FloorMap, codes: dict[str, str]) -> dict[str, Spans[Hold]]:
    """Each vehicle's waits."""
    return {
        vehicle: Spans((s.start, s.end, _hold(s, floor, codes)) for s in day if s.kind in WAITS)
        for vehicle, day in stretches(result).items()
    }


def _hold(wait: Stretch, floor: FloorMap, codes: dict[str, str]) -> Hold:
    if wait.kind == "closed":
        tag = "lane closed"
    elif wait.kind == "plan":
        tag = "waits its turn"
    else:
        tag = f"waits for {wait.other or codes[wait.job or '']}"
    words = describe_standing(wait, _place(floor, wait.node))
    sentence, held_up = words[0].upper() + words[1:], wait.kind in HOLD_UPS
    return Hold(tag, sentence, held_up, wait.other or "")


def status(
    track: Track,
    time: float,
    floor: FloorMap,
    codes: dict[str, str],
    hold: Hold | None,
) -> Status:
    """What the vehicle of `track` does at `time`. Phrases name jobs by their `codes`."""
    trip = track.transports.latest(time)
    job = trip.job if trip else None
    if charge := track.charges.latest(time):
        place = _place(floor, charge.node)
        return Status(f"charges at {place}", f"Charges at {place}", job, charging=True)
    if hold:
        return Status(hold.tag, hold.sentence, job, hold)
    if trip:
        code, goal = codes[trip.job], _place(floor, trip.target)
        if time < trip.pickup + track.handling:
            return Status(f"loads {code}", f"Loads {job} for {goal}", job)
        if time >= trip.dropoff - track.handling:
            return Status(f"unloads {code}", f"Unloads {job} at {goal}", job)
        return Status(f"{code} → {goal}", f"Carries {job} to {goal}", job)
    pose, coming = track.pose(time), track.next_transport(time)
    charge = next((each for each in track.charges.items if each.start >= time), None)
    if (
        pose.moving
        and charge
        and (coming is None or charge.start < coming.pickup)
        and (coming is None or charge.node != coming.source)
    ):
        phrase = f"drives to charge at {_place(floor, charge.node)}"
    elif not pose.moving:
        phrase = f"idle at {_place(floor, track.route[pose.visit].node)}"
    elif coming is None:
        phrase = "drives off to park"
    else:
        place = _place(floor, coming.source)
        return Status(f"fetches {codes[coming.job]} at {place}", f"Fetches {coming.job} at {place}")
    return Status(phrase, phrase[0].upper() + phrase[1:])


def _place(floor: FloorMap, node: str) -> str:
    return "/".join(floor.stations_at.get(node, [node])[:2])
