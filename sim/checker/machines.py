"""Every operation runs once and in order, on a machine that does one thing at a time.

It takes as long as it should there, with its setups and stops.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from scenarios.clock import exact
from scenarios.scenario import Machine
from sim.checker.evidence import SECONDS_IN, Evidence, Violation, title
from sim.checker.spans import Claim, Rota, Span, WorkingTicks, clashes
from sim.result.model import AbandonedRun, OperationRun


def operation_violations(evidence: Evidence) -> Iterator[Violation]:
    seen = set()
    for run in evidence.result.operations:
        key = (run.job, run.operation)
        if key not in evidence.steps:
            faults = [("operation", "is not in the scenario")]
        elif key in seen:
            faults = [("operation", "runs a second time")]
        else:
            faults = list(_faults(evidence, run))
        seen.add(key)
        start, place = evidence.ticks(run.start), f"machine {run.machine}"
        for rule, fault in faults:
            yield evidence.violation(rule, start, place, f"{title(run)} {fault}")
    for job, operation in evidence.steps:
        if (job, operation) not in seen and job not in evidence.cancelled:
            message = f"{job}/{operation} never runs"
            yield Violation("operation", evidence.jobs[job].release, f"job {job}", message)


def _faults(evidence: Evidence, run: OperationRun) -> Iterator[tuple[str, str]]:
    step, release = evidence.steps[run.job, run.operation], evidence.jobs[run.job].release
    start = evidence.ticks(run.start)
    if run.machine not in step.machines:
        yield "machine", f"cannot run here, only on {', '.join(step.machines)}"
    if start < evidence.ticks(release):
        yield "release", f"starts before its job's release at {release}"
    for name in step.after:
        earlier = evidence.runs.get((run.job, name))
        if earlier is None and run.job in evidence.cancelled:
            yield "precedence", f"starts, but {name} never runs"
        if earlier and (fault := evidence.too_early(start, earlier)):
            yield fault[0], f"starts {fault[1]}"


def machine_violations(evidence: Evidence) -> Iterator[Violation]:
    runs, breakdowns = defaultdict(list), defaultdict(list)
    for run in (*evidence.result.abandoned, *evidence.runs.values()):
        if (run.job, run.operation) in evidence.steps:
            runs[run.machine].append(run)
    for failure in evidence.machine_failures:
        if failure.end is not None:
            span = evidence.ticks(failure.start), evidence.ticks(failure.end)
            breakdowns[failure.machine].append(span)
    names = {machine.name for machine in evidence.scenario.machines}
    for breakdown in evidence.result.breakdowns:
        start, end = evidence.ticks(breakdown.start), evidence.ticks(breakdown.end)
        breakdowns[breakdown.machine].append((start, end))
        place = f"machine {breakdown.machine}"
        if breakdown.machine not in names:
            yield evidence.violation("breakdown", start, place, "the scenario has no such machine")
        if end < start:
            yield evidence.violation("breakdown", start, place, "a breakdown ends before it starts")
    for machine in evidence.scenario.machines:
        yield from _Log(evidence, machine, breakdowns[machine.name]).violations(runs[machine.name])


class _Log:
    """What one machine did."""

    def __init__(self, evidence: Evidence, machine: Machine, breakdowns: list[Span]) -> None:
        self.evidence = evidence
        self.machine = machine
        downtime = [self._span(*span) for span in machine.downtime]
        scenario, rota = evidence.scenario, None
        if machine.calendar and scenario.start:
            tick = evidence.clock.step * SECONDS_IN[scenario.time_unit]
            rota = Rota(machine.calendar, scenario.start, tick)
        self.planned = WorkingTicks(rota, downtime)
        self.actual = WorkingTicks(rota, downtime + breakdowns)

    def violations(self, runs: list[OperationRun]) -> Iterator[Violation]:
        claims = (Claim(*self._span(run.start, run.end), title(run)) for run in runs)
        for first, second in clashes(claims):
            message = f"{second.holder} starts while {first.holder} runs"
            yield self._violation("machine-overlap", second.start, message)
        previous = None
        # The sort is stable: operations of length 0 at one instant ran in the order of their rows.
        for run in sorted(runs, key=lambda run: self._span(run.start, run.end)):
            yield from self._setup(previous, run)
            yield from self._operation(run)
            previous = run

    def _operation(self, run: OperationRun) -> Iterator[Violation]:
        evidence = self.evidence
        time = evidence.steps[run.job, run.operation].machines.get(run.machine)
        if time is None or isinstance(run, AbandonedRun):
            return
        span, nominal = self._span(run.start, run.end), evidence.ticks(time)
        work = nominal if run.work is None else evidence.ticks(run.work)
        if work != nominal:
            noise = evidence.scenario.disturbances.noise if evidence.result.recovery else 0
            noise = max([noise, *(r.noise for r in evidence.result.replans if run.start < r.time)])
            if abs(work - nominal) > nominal * exact(noise) + Fraction(1, 2):
                message = f"{title(run)} claims {run.work} of work for {time}, beyond the noise"
                yield self._violation("duration", span[0], message)
        yield from self._work("duration", title(run), span, self._unbroken(run, nominal), work)

    def _setup(self, previous: OperationRun | None, run: OperationRun) -> Iterator[Violation]:
        evidence, subject = self.evidence, f"the setup for {title(run)}"
        needed, start = self._setup_ticks(previous, run), evidence.ticks(run.start)
        if run.setup is None:
            if needed:
                message = f"{subject}, which takes {evidence.time(needed)}, is missing"
                yield self._violation("setup", start, message)
            return
        span = self._span(*run.setup)
        if previous and span[0] < evidence.ticks(previous.end):
            message = f"{subject} starts before {title(previous)} ends at {previous.end}"
            yield self._violation("setup", span[0], message)
        if span[1] > start:
            message = f"{title(run)} starts before its setup ends at {run.setup[1]}"
            yield self._violation("setup", start, message)
        if not (isinstance(run, AbandonedRun) and evidence.is_lost_at(run.machine, run.setup[1])):
            yield from self._work("setup", subject, span, self._unbroken(run, needed), needed)

    def _family(self, run: OperationRun) -> str | None:
        step = self.evidence.steps[run.job, run.operation]
        return step.family or self.evidence.jobs[run.job].family

    def _setup_ticks(self, previous: OperationRun | None, run: OperationRun) -> int:
        family = self._family(run)
        before = self._family(previous) if previous else None
        own = self.evidence.ticks(
            self.evidence.steps[run.job, run.operation].setup.get(run.machine, 0)
        )
        if family is None or (previous and before is None):
            return own
        return own + self.evidence.ticks(self.machine.setups.get((before, family), 0))

    def _unbroken(self, run: OperationRun, nominal: int) -> int:
        """The ticks from its start that must be free of planned stops."""
        own = self.evidence.steps[run.job, run.operation].pausable
        return 0 if own or (own is None and self.machine.pausable) else nominal

    def _work(
        self, rule: str, subject: str, span: Span, unbroken: int, work: int
    ) -> Iterator[Violation]:
        (start, end), time = span, self.evidence.time
        if not self.planned.between(start, start + 1):
            yield self._violation("downtime", start, f"{subject} starts in planned downtime")
        elif not self.actual.between(start, start + 1):
            yield self._violation("breakdown", start, f"{subject} starts on a broken machine")
        elif self.planned.between(start, start + unbroken) < unbroken:
            stop = self._first_stop(start, unbroken)
            message = f"{subject} does not fit before the downtime at {time(stop)}"
            yield self._violation("downtime", start, message)
        worked = self.actual.between(start, end)
        if end < start:
            yield self._violation(rule, start, f"{subject} ends at {time(end)}, before it starts")
        elif worked != work:
            message = f"{subject} gets {time(worked)} of the machine's time, but takes {time(work)}"
            yield self._violation(rule, start, message)

    def _first_stop(self, start: int, within: int) -> int:
        def is_cut(ticks: int) -> bool:
            return self.planned.between(start, start + ticks + 1) <= ticks

        return start + bisect_left(range(within), True, key=is_cut)

    def _span(self, start: float, end: float) -> Span:
        return self.evidence.ticks(start), self.evidence.ticks(end)

    def _violation(self, rule: str, tick: int, message: str) -> Violation:
        return self.evidence.violation(rule, tick, f"machine {self.machine.name}", message)
