"""The course that a child takes through the levels of detail, chosen from the shop's congestion."""

from __future__ import annotations

import math
from random import Random
from typing import NamedTuple

from optimizer.annealing.model import Model
from optimizer.congestion import Congestion
from sim.planning.planner import Planner

FLEET_BOUND = 0.92  # From this load on, machines are not planned without their vehicles.
TRAFFIC_BOUND = 0.05  # From this loss on, the schedule without traffic is a poor guide.
ROUTES_SHARE = (0.12, 0.9)  # of the effort: the least and the most
ROUTES_A_LOSS = 5  # The share grows so much faster than the loss.
ONLY_ROUTES = 0.5  # the share of children that go on from the best plan, where traffic binds
SMALLEST_FLEET = 0.25  # the least share of the vehicles that a child starts with there
WITH_VEHICLES = 0.3  # the share of thorough annealings that skip the machines' own level
# Thorough annealings start at a random heat: the hot ones explore, and the cool ones build on their
# parents. A schedule of the machines alone stands more heat before it is lost.
HEATS = (0.03, 1.0)
MACHINE_HEATS = (0.5, 3.0)
POLISHING_HEATS = (0.02, 0.1)
LEAST_PADDING = 0.3  # of an empty trip


class Stage(NamedTuple):
    """An annealing, and its share of the effort that is left when it begins."""

    model: Model
    heat: float
    share: float


class Course(NamedTuple):
    """Annealings in turn. The effort that they leave goes into a climb on real routes."""

    stages: tuple[Stage, ...]
    congestion: Congestion
    seed: int


class Courses:
    """`thoroughness` is a child's effort, as a share of what a whole annealing needs."""

    def __init__(
        self, planner: Planner, congestion: Congestion, thoroughness: float, rng: Random
    ) -> None:
        self._congestion, self._thoroughness, self._rng = congestion, thoroughness, rng
        self._fleet = len(planner.opening.vehicles) if len(planner.shop.source) else 0
        self._has_traffic = planner.roadmap.has_traffic
        self._has_machines = planner.shop.operations > 0
        least, most = ROUTES_SHARE
        routes = min(most, least + ROUTES_A_LOSS * congestion.loss)
        self._annealed = 1 - routes * self._has_traffic

    def goes_on_from_the_best(self, is_last: bool) -> bool:
        """Crossover and annealing undo what a long climb on real routes has won."""
        hindered = self._congestion.loss > TRAFFIC_BOUND
        return hindered and (is_last or self._rng.random() < ONLY_ROUTES)

    def polishing(self) -> Course:
        """For a good plan, which is to stay much as it is."""
        if self._congestion.loss > TRAFFIC_BOUND:
            return self._course()
        return self._course(
            Stage(self._with_vehicles(), self._heat(POLISHING_HEATS), self._annealed)
        )

    def exploring(self) -> Course:
        congestion, rng, thorough = self._congestion, self._rng, self._thoroughness >= 1
        heat = self._heat(HEATS) if thorough else math.sqrt(self._thoroughness)
        model = self._with_vehicles()
        fleet_bound = congestion.load > FLEET_BOUND or not self._has_machines
        if not self._fleet or fleet_bound or (thorough and rng.random() < WITH_VEHICLES):
            return self._course(Stage(model, heat, self._annealed))
        # The busier the fleet, the more of the search is about its vehicles.
        share = self._annealed * min(0.85, max(0.3, 1.35 - congestion.load))
        padding = rng.uniform(0.2, 1.2) * congestion.approach + min(
            congestion.delay, congestion.approach
        )
        machines = Model(0, model.stretch, round(padding))
        heat = self._heat(MACHINE_HEATS) * min(1, 2 * math.sqrt(self._thoroughness))
        return self._course(
            Stage(machines, heat, share),
            Stage(model, self._heat(POLISHING_HEATS), (self._annealed - share) / (1 - share)),
        )

    def _with_vehicles(self) -> Model:
        """Where traffic binds, slower driving stands for it, and fewer vehicles may do better."""
        congestion, rng = self._congestion, self._rng
        if congestion.loss > TRAFFIC_BOUND:
            fleet = round(self._fleet * min(1, SMALLEST_FLEET ** rng.uniform(-1, 1)))
            return Model(max(1, fleet), 1 + rng.random() * min(1, congestion.stretch - 1))
        margin = max(
            min(congestion.delay, congestion.approach), LEAST_PADDING * congestion.approach
        )
        return Model(self._fleet, padding=int(margin * self._has_traffic))

    def _heat(self, limits: tuple[float, float]) -> float:
        return math.exp(self._rng.uniform(*map(math.log, limits)))

    def _course(self, *stages: Stage) -> Course:
        return Course(stages, self._congestion, self._rng.getrandbits(32))
