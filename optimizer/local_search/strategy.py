"""The levels of detail that a child goes through, which follow from what holds the shop up."""

from __future__ import annotations

import math
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from optimizer.annealing.model import Model
from optimizer.local_search.congestion import Congestion, can_be_delayed, working_fleet
from optimizer.parameters import Parameters, Range
from optimizer.stopping import Cost
from sim.planning.planner import Planner


class Regime(Enum):
    """What decides the objective."""

    NO_TRANSPORT = auto()  # One annealing is exact.
    MACHINES = auto()  # The fleet has time to spare, so the machines are annealed alone first.
    TRAFFIC = auto()  # The same, but vehicles hinder each other, so driving is slow and dear.
    FLEET = auto()  # A few vehicles are always busy, and are annealed with the machines.
    TOURS = auto()  # Many are, and their tours must end together.
    ENERGY = auto()  # Driving is dear, and only a whole plan shows what it draws.


class Stage(NamedTuple):
    """An annealing, and its share of the effort that is left when it begins."""

    model: Model
    heat: float
    share: float


class Strategy(NamedTuple):
    """Annealings in turn. The effort that they leave goes into a climb on real routes."""

    stages: tuple[Stage, ...]
    congestion: Congestion
    seed: int
    climbs: bool = True
    rounds: tuple[Stage, ...] = ()  # annealings of the rest of the order, within the climb


def find_regime(planner: Planner, congestion: Congestion, parameters: Parameters) -> Regime:
    fleet, limits = working_fleet(planner), parameters.strategy
    if fleet == 0:
        return Regime.NO_TRANSPORT
    if planner.shop.minimise_energy:
        return Regime.ENERGY
    if congestion.load > limits.fleet_bound or planner.shop.operations == 0:
        return Regime.TOURS if fleet >= limits.many_vehicles else Regime.FLEET
    return Regime.TRAFFIC if congestion.loss > limits.traffic_bound else Regime.MACHINES


class Strategies:
    """For children with so much `work`, where a whole annealing of the shop takes `thorough`."""

    def __init__(
        self,
        planner: Planner,
        congestion: Congestion,
        work: int,
        thorough: int,
        parameters: Parameters,
        rng: Random,
    ) -> None:
        self._planner, self._congestion, self._parameters = planner, congestion, parameters.strategy
        self._regime, self._rng = find_regime(planner, congestion, parameters), rng
        self._thoroughness = min(1, work / max(1, thorough))
        shop, is_large = planner.shop, len(planner.shop.job) > parameters.climb.whole
        # A climb soon wins back the few ticks that traffic costs, unless they push work past a
        # break or a due date, or it cannot see the whole plan.
        unforgiving = shop.hours.has_stops or shop.minimise_tardiness or is_large
        self._needs_margin = can_be_delayed(planner) and unforgiving
        in_rounds = self._regime is Regime.TOURS and is_large and congestion.stretch > 1
        self._rounds = self._parameters.rounds * in_rounds
        # A huge plan's routing tables are worth their memory only for a climb of several sweeps.
        sweeps = parameters.climb.sweeps if congestion.steps > parameters.budget.huge else 1
        share = self._climb_share()
        affordable = share * work > sweeps * Cost.STEP * congestion.steps
        self._annealed = 1 - share if can_be_delayed(planner) and affordable else 1

    def goes_on_from_the_best(self, is_last: bool) -> bool:
        """Crossover and annealing undo what a long climb in heavy traffic has won."""
        return self._climbs_in_heavy_traffic() and (is_last or self._rng.random() < 0.5)

    def polishing(self) -> Strategy:
        """For a good plan, which is to stay much as it is."""
        if self._climbs_in_heavy_traffic():
            return self._strategy()
        return self._strategy(self._polish(self._model(), self._annealed))

    def exploring(self) -> Strategy:
        model, is_thorough = self._model(), self._thoroughness == 1
        heat = math.sqrt(self._thoroughness)
        has_time = self._regime in (Regime.MACHINES, Regime.TRAFFIC)
        if not has_time or (is_thorough and self._rng.random() < 0.5):
            heat = self._draw(self._parameters.heats) if is_thorough else heat
            return self._strategy(Stage(model, heat, self._annealed))
        padding = self._draw(self._parameters.paddings) * self._congestion.approach + self._delay()
        if self._planner.shop.minimise_tardiness:
            heat *= self._parameters.tardiness_heat
        machines = Model(0, model.stretch, round(padding), model.trip_weight)
        # The busier the fleet, the more of the search is about its vehicles.
        share = self._annealed * min(self._parameters.most_share, 1 - self._congestion.load / 2)
        rest = (self._annealed - share) / (1 - share)
        return self._strategy(Stage(machines, heat, share), self._polish(model, rest))

    def _model(self) -> Model:
        """The shop with its vehicles."""
        congestion, parameters = self._congestion, self._parameters
        model = Model(fleet := working_fleet(self._planner))
        if self._rounds or congestion.loss > parameters.traffic_bound:
            model = model._replace(stretch=congestion.stretch)
        elif self._needs_margin:
            margin = max(self._delay(), parameters.paddings[0] * congestion.approach)
            model = model._replace(padding=int(margin))
        match self._regime:
            case Regime.NO_TRANSPORT:
                return model._replace(work_weight=self._draw(parameters.work_weights))
            case Regime.TRAFFIC:
                stretch = self._rng.uniform(1, min(2, congestion.stretch))
                return Model(fleet, stretch, trip_weight=round(self._draw(parameters.trip_weights)))
            case Regime.FLEET if self._thoroughness == 1:
                return model._replace(trip_weight=round(self._draw(parameters.fleet_trip_weights)))
            case Regime.TOURS:
                return model._replace(trip_weight=fleet, balance=max(1, round(2 * congestion.trip)))
            case Regime.ENERGY:
                resources = fleet + len(self._planner.shop.machine_place)
                weight = round(resources * self._draw(parameters.trip_weights))
                return Model(fleet, padding=model.padding, trip_weight=weight)
        return model

    def _climb_share(self) -> float:
        congestion, parameters = self._congestion, self._parameters
        has_little_to_win = self._needs_margin and congestion.charging == 0
        least = parameters.least_climb if has_little_to_win else parameters.usual_climb
        # A plan that was settled in rounds shows little loss, but its driving is still slowed.
        loss = max(congestion.loss, congestion.stretch - 1 if self._rounds else 0)
        most = parameters.most_share - parameters.round_share * bool(self._rounds)
        return min(most, least + parameters.climb_a_loss * loss)

    def _climbs_in_heavy_traffic(self) -> bool:
        is_heavy = self._congestion.loss > self._parameters.traffic_bound
        return is_heavy and self._annealed < 1 and not self._rounds

    def _delay(self) -> float:
        """The mean also counts long waits of trips that are in no hurry, so it is capped."""
        return min(self._congestion.delay, self._congestion.approach)

    def _polish(self, model: Model, share: float) -> Stage:
        return Stage(model, self._parameters.polishing_heat, share)

    def _draw(self, limits: Range) -> float:
        return math.exp(self._rng.uniform(*map(math.log, limits)))

    def _strategy(self, *stages: Stage) -> Strategy:
        rounds = (self._polish(self._model(), self._parameters.round_share),) * self._rounds
        seed = self._rng.getrandbits(32)
        return Strategy(stages, self._congestion, seed, self._annealed < 1, rounds)
