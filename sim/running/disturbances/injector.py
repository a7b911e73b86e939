"""The SimPy processes that disturb a run. Only they know what is still to come."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import groupby

from layouts.layout import lane_key
from scenarios.clock import exact
from scenarios.disturbances import Blockage, Disturbances, Event, MachineFailure
from scenarios.scenario import Scenario
from sim.problem.roadmap import NEVER, Names
from sim.result.model import Breakdown, Result
from sim.running.disturbances.observations import Observations
from sim.running.disturbances.sampling import Outage, draw_blockages, draw_breakdowns, draw_noise
from sim.running.processes.run import Run
from sim.running.processes.state import CLEAR, DISTURB, Alarm, Waits


class Injector:
    """Blocks lanes, breaks machines and varies times, and tells the dispatcher as it happens."""

    def __init__(
        self,
        scenario: Scenario,
        names: Names,
        disturbances: Disturbances,
        run: Run,
        observations: Observations,
        seed: int,
        settled_events: int = 0,
    ) -> None:
        self._scenario = scenario
        self._names = names
        self._disturbances = disturbances
        self._run = run
        self._settled = settled_events
        self._observations = observations
        self._blockages: list[Outage] = []
        self._breakdowns: list[Outage] = []
        self._endings: dict[int, list[tuple[Callable[[int], None], int]]] = {}
        clock = scenario.clock
        if disturbances.events:
            self._inject(self._scripted(), self._strike)
        if blockages := disturbances.blockages:
            makespan = run.plan.score.makespan
            self._inject(draw_blockages(blockages, names.lanes, clock, makespan, seed), self._block)
        if breakdowns := disturbances.breakdowns:
            machines = [machine.name for machine in scenario.machines]
            self._inject(draw_breakdowns(breakdowns, machines, clock, seed), self._break)
        if disturbances.noise:
            self._vary_times(seed)

    def record(self, result: Result) -> Result:
        """Add the blockages and breakdowns that the run met."""
        time, random = self._scenario.clock.time, self._disturbances.blockages
        slowdown = random.slowdown if random else None
        blockages = [
            Blockage(self._names.lanes[lane], time(start), time(end), slowdown)
            for start, end, lane in self._blockages
        ]
        breakdowns = [
            Breakdown(self._scenario.machines[machine].name, time(start), time(end))
            for start, end, machine in self._breakdowns
        ]
        breakdowns += [
            Breakdown(event.machine, event.start, event.end or max(event.start, result.makespan))
            for event in self._disturbances.events
            if isinstance(event, MachineFailure)
        ]
        blockages = [*self._disturbances.lane_events, *blockages]
        return replace(
            result,
            blockages=tuple(sorted(blockages, key=lambda each: each.start)),
            breakdowns=tuple(sorted(breakdowns, key=lambda each: each.start)),
        )

    def _inject(self, outages: Iterable[Outage], begin: Callable[[Outage], None]) -> None:
        env = self._run.state.env

        def process() -> Waits:
            for start, together in groupby(outages, key=lambda outage: outage.start):
                if start < self._run.state.now:  # A replanned run has its past already.
                    continue
                yield Alarm(env, start, DISTURB)
                if not self._run.under_way:
                    return
                for outage in together:
                    begin(outage)

        env.process(process())

    def _scripted(self) -> list[Outage]:
        """Without the settled events that the run has already met."""
        ticks, now, settled = self._scenario.clock.ticks, self._run.state.now, self._settled
        starts = [ticks(event.start) for event in self._disturbances.events]
        return sorted(Outage(at, at, i) for i, at in enumerate(starts) if i >= settled or at > now)

    def _strike(self, outage: Outage) -> None:
        event, observations = self._disturbances.events[outage.subject], self._observations
        subject = apply_event(event, self._run, self._scenario, self._names)
        if isinstance(event, Blockage):
            observations.on_lane(subject, False)
        elif not isinstance(event, MachineFailure) or event.end is None:
            observations.on_failure()
        elif outage.subject >= self._settled:  # A replan has planned for the others.
            observations.on_machine()

    def _block(self, outage: Outage) -> None:
        lane, blockages = len(self._names.nodes) + outage.subject, self._disturbances.blockages
        self._blockages.append(outage)
        slowdown = exact(blockages.slowdown) if blockages and blockages.slowdown else None
        self._run.state.obstruct(lane, outage.end, slowdown)
        self._observations.observe_blockage(lane)
        self._at_end(outage.end, self._observations.observe_reopening, lane)

    def _break(self, outage: Outage) -> None:
        self._breakdowns.append(outage)
        self._run.machines[outage.subject].break_down(outage.start, outage.end)
        self._observations.observe_breakdown(outage.subject, (outage.start, outage.end))
        self._at_end(outage.end, self._observations.observe_repair, outage.subject)

    def _at_end(self, time: int, tell: Callable[[int], None], subject: int) -> None:
        """Tell of an end when it comes; one alarm serves all that end in a tick."""
        if time not in self._endings:
            self._endings[time] = []
            Alarm(self._run.state.env, time, CLEAR).callbacks.append(self._tell_endings)
        self._endings[time].append((tell, subject))

    def _tell_endings(self, _: object) -> None:
        for tell, subject in self._endings.pop(self._run.state.now):
            tell(subject)

    def _vary_times(self, seed: int) -> None:
        factors = [
            draw_noise(self._disturbances.noise, job.name, operation.name, seed)
            for job in self._scenario.jobs
            for operation in job.operations
        ]
        for machine in self._run.machines:
            machine.true_time = lambda operation, time: round(time * factors[operation])
            machine.on_start = self._observations.watch
            machine.on_deviation = self._observations.observe_deviation


def apply_event(event: Event, run: Run, scenario: Scenario, names: Names) -> int:
    """A scripted event comes with its end. Return the lane, machine or vehicle that it strikes."""
    ticks = scenario.clock.ticks
    end = NEVER if event.end is None else ticks(event.end)
    if isinstance(event, Blockage):
        lane = len(names.nodes) + names.lanes.index(lane_key(*event.lane))
        slowdown = None if event.slowdown is None else exact(event.slowdown)
        run.state.obstruct(lane, end, slowdown)
        run.state.announced += [
            (each, end, slowdown) for each in run.state.rules.blocked_with(lane)
        ]
        return lane
    if isinstance(event, MachineFailure):
        machine = run.machines[[each.name for each in scenario.machines].index(event.machine)]
        if event.end is None:
            machine.lose(ticks(event.start))
        else:
            machine.break_down(ticks(event.start), end)
            machine.announced_until = max(machine.announced_until, end)
        return machine.index
    vehicle = scenario.vehicles.index(event.vehicle)
    run.vehicles[vehicle].resumes = max(run.vehicles[vehicle].resumes, end)
    return vehicle
