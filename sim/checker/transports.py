"""Every part that changes node is carried in time, by a vehicle that is there and empty."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from layouts.layout import LOAD, UNLOAD
from sim.checker.evidence import Evidence, Violation, title
from sim.checker.spans import Claim, Stays, clashes
from sim.result.model import Transport

Arc = tuple[str, str | None, str | None]
Ends = tuple[str | None, str | None]


def transport_violations(evidence: Evidence) -> Iterator[Violation]:
    handled_at = {node for t in evidence.result.transports for node in (t.source, t.target)}
    arcs, stays = dict(_arcs(evidence)), Stays(evidence, handled_at)
    journeys: dict[Arc, list[Transport]] = {}
    loads = defaultdict(list)
    for trip in sorted(evidence.result.transports, key=lambda trip: (trip.pickup, trip.dropoff)):
        arc = (trip.job, trip.after, trip.before)
        pickup, dropoff = evidence.ticks(trip.pickup), evidence.ticks(trip.dropoff)
        if fault := _excess(evidence, trip, arcs.get(arc), journeys.get(arc)):
            message = f"{_part(evidence, arc)} {fault}"
            yield evidence.violation("transport", pickup, f"node {trip.source}", message)
            continue
        journeys.setdefault(arc, []).append(trip)
        loads[trip.vehicle].append(Claim(pickup, dropoff, _part(evidence, arc)))
    for arc, legs in journeys.items():
        for trip in legs:
            start, goal = arcs[arc]
            ends = (start if trip is legs[0] else None, goal if trip is legs[-1] else None)
            faults = (*_places(evidence, trip, ends, stays), *_timing(evidence, trip))
            for rule, tick, node, fault in faults:
                message = f"{_part(evidence, arc)} {fault}"
                yield evidence.violation(rule, tick, f"node {node}", message)
    yield from _missing(evidence, {arc: ends for arc, ends in arcs.items() if arc not in journeys})
    yield from _absent(evidence, arcs, journeys)
    for vehicle, claims in loads.items():
        for first, second in clashes(claims):
            message = f"{second.holder} is picked up while {first.holder} is aboard"
            yield evidence.violation("vehicle-load", second.start, f"vehicle {vehicle}", message)


def _arcs(evidence: Evidence) -> Iterator[tuple[Arc, Ends]]:
    """Each arc with the nodes of its ends; None where the operation has no valid place."""
    layout = evidence.scenario.layout
    if layout is None:
        return
    nodes = {key: layout.stations.get(run.machine) for key, run in evidence.runs.items()}
    for job in evidence.scenario.jobs:
        origin = layout.stations.get(job.origin or LOAD)
        destination = layout.stations.get(job.destination or UNLOAD)
        if not job.operations:
            yield (job.name, None, None), (origin, destination)
        followed = {name for step in job.operations for name in step.after}
        for step in job.operations:
            here = nodes.get((job.name, step.name))
            for name in step.after:
                yield (job.name, name, step.name), (nodes.get((job.name, name)), here)
            if not step.after:
                yield (job.name, None, step.name), (origin, here)
            if step.name not in followed and destination is not None:
                yield (job.name, step.name, None), (here, destination)


def _excess(
    evidence: Evidence, trip: Transport, ends: Ends | None, legs: list[Transport] | None
) -> str | None:
    """After a change of course, a part may be carried on from where it was left, or back."""
    if ends is None:
        return "is carried, but the scenario has no such transport"
    if legs:
        goes_on = trip.source == legs[-1].target and trip.pickup >= legs[-1].dropoff
        return None if goes_on and evidence.may_change_course else "is carried a second time"
    if ends[0] is not None and ends[0] == ends[1] and not evidence.may_change_course:
        return "is carried, but both its ends are on one node"
    return None


def _absent(
    evidence: Evidence, arcs: dict[Arc, Ends], journeys: dict[Arc, list[Transport]]
) -> Iterator[Violation]:
    """An attempt that was abandoned had its parts all the same."""
    stations = evidence.scenario.layout.stations if evidence.scenario.layout else {}
    for run in (run for run in evidence.result.abandoned if run.start != run.end):
        for arc in (arc for arc in arcs if (arc[0], arc[2]) == (run.job, run.operation)):
            legs = [trip for trip in journeys.get(arc, ()) if trip.pickup < run.end]
            node = legs[-1].target if legs else arcs[arc][0]
            if node != stations.get(run.machine) or (legs and legs[-1].dropoff > run.start):
                message = f"{_part(evidence, arc)} is not here during the attempt at {title(run)}"
                yield Violation("transport", run.start, f"machine {run.machine}", message)


def _missing(evidence: Evidence, arcs: dict[Arc, Ends]) -> Iterator[Violation]:
    for arc, (source, target) in arcs.items():
        if arc[0] in evidence.cancelled and (arc[0], arc[2]) not in evidence.runs:
            continue
        if source is not None and target is not None and source != target:
            job, after, _ = arc
            ready = evidence.jobs[job].release if after is None else evidence.runs[job, after].end
            message = f"{_part(evidence, arc)} is never carried to node {target}"
            yield evidence.violation("transport", evidence.ticks(ready), f"node {source}", message)


def _places(
    evidence: Evidence, trip: Transport, ends: Ends, stays: Stays
) -> Iterator[tuple[str, int, str, str]]:
    handling = evidence.ticks(evidence.type_of(trip.vehicle).handling_time or 0)
    pickup, dropoff = evidence.ticks(trip.pickup), evidence.ticks(trip.dropoff)
    for action, node, right_node, start in (
        ("loaded", trip.source, ends[0], pickup),
        ("unloaded", trip.target, ends[1], dropoff - handling),
    ):
        if right_node not in (None, node):
            yield "transport", start, node, f"is {action} here instead of at node {right_node}"
        if not stays.cover(trip.vehicle, node, start, start + handling):
            span = f" until {evidence.time(start + handling)}" if handling else ""
            fault = f"is {action}, but {trip.vehicle} does not stand here{span}"
            yield "handling", start, node, fault
    carriers, kind = evidence.jobs[trip.job].carriers, evidence.type_of(trip.vehicle).name
    if carriers is not None and kind not in carriers:
        fault = f"is carried by {trip.vehicle}, but its carriers are {', '.join(carriers)}"
        yield "carrier", pickup, trip.source, fault
    if dropoff - pickup < 2 * handling:
        yield "handling", pickup, trip.source, f"is dropped at {trip.dropoff}, before it is loaded"


def _timing(evidence: Evidence, trip: Transport) -> Iterator[tuple[str, int, str, str]]:
    pickup, release = evidence.ticks(trip.pickup), evidence.jobs[trip.job].release
    earlier = None if trip.after is None else evidence.runs.get((trip.job, trip.after))
    later = None if trip.before is None else evidence.runs.get((trip.job, trip.before))
    if trip.after is None and pickup < evidence.ticks(release):
        yield "release", pickup, trip.source, f"is picked up before its release at {release}"
    if earlier and (early := evidence.too_early(pickup, earlier)):
        yield early[0], pickup, trip.source, f"is picked up {early[1]}"
    if later and evidence.ticks(later.start) < evidence.ticks(trip.dropoff):
        fault = f"arrives only at {trip.dropoff}, after {title(later)} starts"
        yield "precedence", evidence.ticks(later.start), trip.target, fault


def _part(evidence: Evidence, arc: Arc) -> str:
    name, after, before = arc
    job = evidence.jobs.get(name)
    origin, destination = (job.origin, job.destination) if job else (None, None)
    return f"{name} ({after or origin or LOAD} → {before or destination or UNLOAD})"
