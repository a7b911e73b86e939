"""What a vehicle is doing, in words."""

from __future__ import annotations

from dataclasses import dataclass

from sim.analysis import WAITS, Stretch, stretches
from sim.result.model import Result
from visualizer.floor_map import FloorMap
from visualizer.replay.spans import Spans
from visualizer.replay.tracks import Track


@dataclass(frozen=True)
class Hold:
    """A wait, with a `tag` of a few words, and the vehicle in the way if there is one.

    Only one that is `held_up`, by a closed lane or a vehicle, should catch the eye.
    """

    start: float
    end: float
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
    lane, place = " – ".join(wait.lane or ()), _place(floor, wait.node)
    if wait.kind == "closed":
        words = ("lane closed", f"Waits for lane {lane} to open")
    elif wait.kind == "vehicle":
        words = (f"waits for {wait.other}", f"Waits at {place} for {wait.other} to clear the way")
    elif wait.kind == "part" and wait.job:
        words = (f"waits for {codes[wait.job]}", f"Waits at {place} until {wait.job} is ready")
    else:
        words = ("waits its turn", f"Waits at {place} for its turn in the plan")
    return Hold(wait.start, wait.end, *words, wait.kind in ("closed", "vehicle"), wait.other or "")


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
