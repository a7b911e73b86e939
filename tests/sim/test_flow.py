"""Lead times, queues and work in progress, on shops small enough to add up."""

from scenarios.scenario import Job, Machine, Operation, Scenario
from sim import analysis
from sim.result.model import Breakdown, OperationRun, Result
from tests.visualizer.workshop import workshop


def single_steps(*steps, **downtime):
    """A job for each (machines, time), where a machine is named by one letter."""
    jobs = tuple(
        Job(f"J{number}", (Operation("x", dict.fromkeys(machines, time)),))
        for number, (machines, time) in enumerate(steps)
    )
    names = sorted({name for machines, _ in steps for name in machines})
    return Scenario(jobs, tuple(Machine(name, downtime=downtime.get(name, ())) for name in names))


def test_a_lead_time_is_work_transport_and_waiting():
    assert analysis.lead_times(workshop()) == [
        analysis.LeadTime("Frame", 17, 7, 10, 0),
        analysis.LeadTime("Lid", 19, 1, 16, 2),
    ]


def test_parallel_work_counts_once_and_a_pause_or_a_wait_is_no_work():
    steps = (Operation("a", {"A": 4}), Operation("b", {"B": 3}, wait=5))
    runs = (OperationRun("J", "a", "A", 1, 7), OperationRun("J", "b", "B", 1, 4))
    shop = Scenario((Job("J", steps, release=1),), (Machine("A"), Machine("B")))
    result = Result(shop, 9, 9, runs, (), (), breakdowns=(Breakdown("A", 3, 5),))
    assert analysis.lead_times(result) == [analysis.LeadTime("J", 8, 5, 0, 3)]
    path = [(link.kind, link.end) for link in analysis.critical_path(result)]
    assert path == [("release", 1), ("operation", 4), ("wait", 9)]


def test_a_queue_and_the_work_in_progress_over_time():
    runs = tuple(OperationRun(f"J{n}", "x", "A", 2 * n, 2 * n + 2) for n in range(3))
    result = Result(single_steps(*[("A", 2)] * 3), 6, 6, runs, (), ())
    waiting = analysis.Level(((0, 2), (2, 1), (4, 0)), mean=1, peak=2, peak_at=0)
    assert analysis.queues(result) == [analysis.Queue("A", waiting, places=2)]
    assert analysis.work_in_progress(result).steps == ((0, 1), (6, 0))
