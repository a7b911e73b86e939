"""Improving one chromosome: annealing without traffic, then climbing with it where it hinders."""

from __future__ import annotations

from threading import Event
from time import monotonic
from typing import NamedTuple

from optimizer.annealing.annealer import Annealer
from sim.planning.planner import Planner
from sim.problem.chromosome import Chromosome, Score

MOVES_A_STEP = 0.1  # Routing one step of a plan costs about as much as this many moves.
CLIMB_ROUND = 10_000  # moves' worth of climbing between two looks at the clock
TRAFFIC_SHARE = 0.3  # of the time, where climbing is cheap enough to pay
LEAST_CLIMBS = 1  # a task, for climbing to pay


class Effort(NamedTuple):
    """It ends after `moves` or `seconds`; with `fill_time`, `moves` is only an estimate."""

    moves: int
    seconds: float
    fill_time: bool
    seed: int
    to_beat: Score | None
    only_traffic: bool


class Outcome(NamedTuple):
    chromosome: Chromosome
    score: Score
    without_traffic: Score
    evaluations: int


class LocalSearch:
    """Each thread needs its own. It ends early at the score `ideal`, or once `stop` is set."""

    def __init__(self, planner: Planner, steps: int, ideal: Score, stop: Event) -> None:
        """`steps` are those of a typical plan."""
        self._planner, self._ideal, self._stop = planner, ideal, stop
        self._annealer = Annealer(planner.shop)
        self._climb_cost = 1 + MOVES_A_STEP * steps  # in moves
        self._routing_seconds = 0.0

    def improve(self, start: Chromosome, effort: Effort) -> Outcome:
        began, planner = monotonic(), self._planner
        most_climbs = int(effort.moves / self._climb_cost) if planner.roadmap.has_traffic else 0
        climbs_pay = most_climbs >= LEAST_CLIMBS * len(start.order)
        end = began + effort.seconds - 2 * self._routing_seconds
        share = 1 - TRAFFIC_SHARE * climbs_pay

        def done(tried: int) -> float:
            timed = (monotonic() - began) / max(share * (end - began), 1e-9)
            counted = 0 if effort.fill_time else tried / effort.moves
            return 1 if self._stop.is_set() else max(timed, counted)

        if effort.only_traffic and climbs_pay:
            best, free, moves = start, self._ideal, 0
        else:
            best, free, moves = self._annealer.anneal(
                start, effort.moves, effort.seed, self._ideal, done
            )
        annealed = monotonic()
        score, climbs = planner.score(best), 0
        self._routing_seconds = monotonic() - annealed
        if climbs_pay and (effort.to_beat is None or free < effort.to_beat):
            batch = 1 + int(CLIMB_ROUND / self._climb_cost)
            while score > free and climbs < most_climbs:
                if self._stop.is_set() or monotonic() >= end:
                    break
                best, score = planner.improve(best, batch, effort.seed + climbs)
                climbs += batch
        return Outcome(best, score, free if moves else planner.estimate(best), moves + climbs)


def compile_local_search(planner: Planner, sample: Chromosome) -> None:
    Annealer(planner.shop).anneal(sample, 1, 0, Score(0, 0), lambda tried: 1)
    if planner.roadmap.has_traffic:
        planner.improve(sample, 0, 0)
