"""The course that a child takes through the levels of detail, chosen from the shop's congestion."""

from __future__ import annotations

import math
from random import Random
from typing import NamedTuple

from optimizer.annealing.model import Model
from optimizer.congestion import Congestion, can_be_delayed, working_fleet
from optimizer.rerouting.climber import LEAST_SWEEPS, WHOLE, sweep_work
from sim.planning.planner import Planner

# Shares of the effort. A climb that is not needed leaves its share unspent.
LEAST_FOR_ROUTES = (0.12, 0.45)  # with and without a margin in the annealing
LEAST_FOR_CHARGES = 0.4  # which only the climb knows of
MOST_FOR_ROUTES = 0.9
ROUTES_A_LOSS = 5  # The share grows so much faster than the loss.
# The share of children that go on from the best plan, if traffic delays it and if traffic binds.
ONLY_ROUTES = (0.15, 0.5)
# Where traffic binds: the share of the vehicles that a child starts with, and what driving weighs.
FLEET_SHARES = (0.35, 1.5)
CONGESTED_TRIP_WEIGHTS = (4, 40)
# The share of thorough annealings that skip the machines' own level: as a rule, and if small.
WITH_VEHICLES = (0.3, 0.8)
HUGE = 100_000  # steps, from which a thread's routing tables are worth only a long climb
SMALL = 100  # tasks
# Thorough annealings start at a random heat: the hot ones explore, and the cool ones build on their
# parents. A schedule of the machines alone stands more heat before it is lost.
HEATS = (0.03, 1.0)
MACHINE_HEATS = (0.5, 3.0)
POLISHING_HEATS = (0.02, 0.1)
# Without transport, in a short annealing and in a thorough one: what a slower machine costs.
WORK_WEIGHTS = ((1.2, 2.5), (0.6, 2.5))
LEAST_PADDING = 0.3  # of an empty trip
# Where the fleet binds:
HASTY = 0.003  # Below this thoroughness, short trips are found sooner on the machines alone.
TRIP_WEIGHTS = (1, 10)
MACHINES_A_TRIP_WEIGHT = 5
MANY_VEHICLES = 4  # From so many on, their tours are balanced.
BALANCE = 2  # trips' time
ENERGY_TRIP_WEIGHTS = (1, 30)  # for each machine and vehicle, where energy is the objective
CHARGING_TRIP_WEIGHT = 15  # where a tick of driving costs a tick on a charger
ROUNDS = 9
ROUNDS_FROM = 0.015  # of loss to traffic
ROUND_SHARE = 0.25  # of a round, for its annealing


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
    climbs: bool = True
    rounds: tuple[Stage, ...] = ()  # annealings of the rest of the order, within the climb


class Courses:
    """For children with so much `work`, where a whole annealing of the shop takes `thorough`."""

    def __init__(
        self, planner: Planner, congestion: Congestion, work: int, thorough: int, rng: Random
    ) -> None:
        shop = planner.shop
        self._congestion, self._thoroughness, self._rng = congestion, work / max(1, thorough), rng
        self._fleet = working_fleet(planner)
        self._machines = len(shop.machine_place) if shop.operations else 0
        self._has_traffic = can_be_delayed(planner)
        self._saves_energy = shop.minimise_energy
        self._is_small = len(shop.job) <= SMALL
        self._fleet_binds = self._fleet > 0 and (congestion.is_fleet_bound or not self._machines)
        self._balances = self._fleet_binds and self._fleet >= MANY_VEHICLES
        # A plan that was settled in rounds shows little loss, but its driving is still slowed.
        in_large_tours = self._balances and len(shop.job) > WHOLE
        loss = max(congestion.loss, (congestion.stretch - 1) * in_large_tours)
        self._in_rounds = in_large_tours and loss > ROUNDS_FROM
        # Without these, a climb soon wins back the few ticks that traffic costs.
        unforgiving = shop.hours.has_stops or shop.minimise_tardiness or len(shop.job) > WHOLE
        self._needs_margin = self._has_traffic and unforgiving
        least, most = LEAST_FOR_ROUTES[not unforgiving], MOST_FOR_ROUTES
        least = max(least, LEAST_FOR_CHARGES * (congestion.charging > 0))
        routes = min(most - ROUND_SHARE * self._in_rounds, least + ROUTES_A_LOSS * loss)
        sweeps = LEAST_SWEEPS if congestion.steps > HUGE else 1
        self._climbs = self._has_traffic and routes * work > sweeps * sweep_work(congestion)
        self._annealed = 1 - routes * self._climbs

    def goes_on_from_the_best(self, is_last: bool) -> bool:
        """Crossover and annealing undo what a long climb on real routes has won."""
        if not self._climbs or self._in_rounds or self._congestion.loss == 0:
            return False
        if self._congestion.is_traffic_bound:
            return is_last or self._rng.random() < ONLY_ROUTES[True]
        return not self._needs_margin and self._rng.random() < ONLY_ROUTES[False]

    def polishing(self) -> Course:
        """For a good plan, which is to stay much as it is."""
        if self._climbs and (self._congestion.is_traffic_bound or not self._needs_margin):
            return self._course()
        return self._course(self._polish(self._with_vehicles(), self._annealed))

    def exploring(self) -> Course:
        congestion, rng, thorough = self._congestion, self._rng, self._thoroughness >= 1
        model = self._with_vehicles()
        if self._saves_energy:
            weight = round((self._fleet + self._machines) * self._draw(ENERGY_TRIP_WEIGHTS))
            model = Model(self._fleet, padding=model.padding, trip_weight=weight)
            return self._course(Stage(model, self._draw(HEATS), self._annealed))
        if congestion.is_fleet_bound:
            machines_first = self._thoroughness < HASTY
        else:
            machines_first = not thorough or rng.random() > WITH_VEHICLES[self._is_small]
        if not (machines_first and self._fleet and self._machines):
            heat = self._draw(HEATS) if thorough else math.sqrt(self._thoroughness)
            return self._course(Stage(model, heat, self._annealed))
        # The busier the fleet, the more of the search is about its vehicles.
        share = self._annealed * min(0.85, max(0.5, 1.35 - congestion.load))
        padding = rng.uniform(0.2, 1.2) * congestion.approach + self._usual_delay()
        weight = (
            self._machines // MACHINES_A_TRIP_WEIGHT
            if congestion.is_fleet_bound
            else model.trip_weight
        )
        machines = Model(0, model.stretch, round(padding), max(1, weight))
        heat = self._draw(MACHINE_HEATS) * min(1, 2 * math.sqrt(self._thoroughness))
        rest = (self._annealed - share) / (1 - share)
        return self._course(Stage(machines, heat, share), self._polish(model, rest))

    def _with_vehicles(self) -> Model:
        """Where traffic binds, slower driving stands for it, and fewer vehicles may do better."""
        congestion, rng, model = self._congestion, self._rng, Model(self._fleet)
        if not self._fleet:
            return model._replace(work_weight=self._draw(WORK_WEIGHTS[self._thoroughness >= 1]))
        if self._balances:
            balance = max(1, round(BALANCE * congestion.trip))
            model = model._replace(trip_weight=self._fleet, balance=balance)
        elif congestion.is_fleet_bound and self._thoroughness >= 1:
            model = model._replace(trip_weight=round(self._draw(TRIP_WEIGHTS)))
        weight = round(CHARGING_TRIP_WEIGHT * congestion.charging)
        model = model._replace(trip_weight=max(model.trip_weight, weight))
        if self._in_rounds:
            return model._replace(stretch=congestion.stretch)
        if not congestion.is_traffic_bound:
            margin = max(self._usual_delay(), LEAST_PADDING * congestion.approach)
            return model._replace(padding=int(margin * self._needs_margin))
        if self._fleet_binds:
            return model._replace(stretch=congestion.stretch)
        fleet = max(min(2, self._fleet), round(self._fleet * min(1, self._draw(FLEET_SHARES))))
        stretch = 1 + rng.random() * min(1, congestion.stretch - 1)
        return Model(fleet, stretch, trip_weight=round(self._draw(CONGESTED_TRIP_WEIGHTS)))

    def _usual_delay(self) -> float:
        """The mean also counts long waits of trips that are in no hurry, so it is capped."""
        return min(self._congestion.delay, self._congestion.approach)

    def _polish(self, model: Model, share: float) -> Stage:
        return Stage(model, self._draw(POLISHING_HEATS), share)

    def _draw(self, limits: tuple[float, float]) -> float:
        return math.exp(self._rng.uniform(*map(math.log, limits)))

    def _course(self, *stages: Stage) -> Course:
        count = ROUNDS * self._in_rounds
        rounds = tuple(self._polish(self._with_vehicles(), ROUND_SHARE) for _ in range(count))
        return Course(stages, self._congestion, self._rng.getrandbits(32), self._climbs, rounds)
