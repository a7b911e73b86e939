"""A run in a few labelled lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import fmean

from shopweave.wording import amount, count, describe_disturbances, listing
from sim import analysis
from sim.result.model import Result, Search

Line = tuple[str, str]

ENDINGS = {
    "generations": "",
    "time": " (time limit)",
    "stagnation": " (no more gains)",
    "bound": " (bound met)",
    "interrupt": " (interrupted: the best so far)",
}


def summarise(result: Result) -> Iterator[Line]:
    """The lines for a result that has passed the checker."""
    unit = result.scenario.time_unit
    yield "Makespan", _against_plan(result, result.makespan, result.planned_makespan)
    if result.lower_bound is not None and result.scenario.objective == "makespan":
        yield "Lower bound", _gap(result.planned_makespan, result.lower_bound, unit, "shorter")
    if result.tardiness is not None:
        late = sum(bool(job.tardiness) for job in analysis.job_ends(result))
        total = _against_plan(result, result.tardiness, result.planned_tardiness or 0)
        yield "Tardiness", f"{total}; {count(late, 'job')} late"
        if result.tardiness_bound is not None:
            planned = result.planned_tardiness or 0
            yield "Lower bound", _gap(planned, result.tardiness_bound, unit, "less late")
    if result.recovery:
        yield "Disturbances", describe_disturbances(result.scenario.disturbances, unit)
        yield "Recovery", ": ".join(filter(None, (result.recovery, _incidents(result))))
    yield "Machine use", _use(analysis.machine_use(result), "machine")
    if result.vehicles:
        yield "Vehicle use", _use(analysis.vehicle_use(result), "vehicle")
    if result.search:
        yield "Search", _effort(result.search)
    yield "Check", f"passed: {describe_work(result)}"


def describe_work(result: Result) -> str:
    operations = count(len(result.operations), "operation")
    return f"{operations}, {count(len(result.transports), 'transport')}"


def _against_plan(result: Result, actual: float, planned: float) -> str:
    unit = result.scenario.time_unit
    if result.recovery is None:
        return amount(actual, unit)
    change = f" ({actual / planned - 1:+.1%})" if planned else ""
    return f"{amount(actual, unit)} actual, {amount(planned, unit)} planned{change}"


def _gap(planned: float, bound: float, unit: str, better: str) -> str:
    if planned == bound:
        return f"{amount(bound, unit)} (no plan can be {better})"
    share = (planned - bound) / bound if bound else 0
    gap = f"{share:.1%}" if share >= 0.001 else amount(planned - bound, unit)
    return f"{amount(bound, unit)} (the plan is {gap} above it)"


def _incidents(result: Result) -> str:
    met, parts = result.scenario.disturbances, []
    if met.blockages or met.events:
        parts.append(count(sum(b.start < result.makespan for b in result.blockages), "blockage"))
    if result.vehicles:
        parts.append(count(len(result.reroutes), "re-route"))
    if met.breakdowns:
        parts.append(count(len(result.breakdowns), "breakdown"))
    return listing(parts)


def _use(uses: Sequence[analysis.MachineUse | analysis.VehicleUse], noun: str) -> str:
    busiest = max(uses, key=lambda use: use.share)
    if len(uses) == 1:
        return f"{busiest.share:.0%} ({busiest.name})"
    mean = fmean(use.share for use in uses)
    return f"{mean:.0%} over {count(len(uses), noun)}; most {busiest.name}, {busiest.share:.0%}"


def _effort(search: Search) -> str:
    method = f"{search.algorithm}{' (robust)' if search.robust else ''}, seed {search.seed}"
    spent = f"{count(search.generations, 'generation')} in {search.seconds:.1f} s"
    return f"{method}: {spent}{ENDINGS[search.stopped_by]}"
