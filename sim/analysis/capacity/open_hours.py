"""How long machines need for some work, given their downtime and hours off."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection

from scenarios.scenario import Scenario
from sim.checker.spans import Stops


class OpenHours:
    """Times are in ticks. A calendar has no end, so stops are listed as far as they are needed."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._horizon = 0
        self._stops: dict[str, Stops] = {}

    def finish(self, machines: Collection[str], start: int, work: int) -> int:
        """The earliest end of `work` that may be paused, and split freely among `machines`."""

        def capacity(span: int) -> int:
            stops = self._stops_until(start + span)
            return sum(span - stops[name].overlap(start, start + span) for name in machines)

        least = enough = -(-work // len(machines))
        while capacity(enough) < work:
            enough *= 2
        return start + bisect_left(range(enough), work, lo=least, key=capacity)

    def _stops_until(self, tick: int) -> dict[str, Stops]:
        if tick >= self._horizon:
            self._horizon = 2 * tick + 1
            self._stops = {
                machine.name: Stops(self._scenario.planned_stops(machine, self._horizon))
                for machine in self._scenario.machines
            }
        return self._stops
