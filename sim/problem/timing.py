"""The rules of time: when work on a machine can run, and how long a trip takes.

The planner, the forecast, SimPy and the search all call these. The checker has its own on purpose.
"""

from __future__ import annotations

from shopweave_base.compiling import Ints, shared
from sim.problem.hours import Hours, window_from, window_until
from sim.problem.roadmap import NONE
from sim.problem.shop import Shop

FORBIDDEN = 1 << 40  # Work that no schedule can afford, and that is not fitted into any hours.


@shared
def earliest_span(
    hours: Hours, machine: int, time: int, work: int, pausable: int
) -> tuple[int, int]:
    """The first start from `time` of so much `work`, and its end. Even no work needs a window."""
    if not hours.has_stops or work >= FORBIDDEN:
        return time, time + work
    start = NONE
    while True:
        opens, closes = window_from(hours, machine, time)
        time = max(time, opens)
        if start == NONE or not pausable:
            start = time
        if time + work <= closes:
            return start, time + work
        if pausable:
            work -= closes - time
        time = closes


@shared
def latest_start(hours: Hours, machine: int, deadline: int, work: int, pausable: int) -> int:
    """The last time from which `earliest_span` ends by `deadline`; negative if there is none."""
    if not hours.has_stops or work >= FORBIDDEN:
        return deadline - work
    while True:
        opens, closes = window_until(hours, machine, deadline - (work > 0))
        deadline = min(deadline, closes - (work == 0))
        if deadline - work >= opens:
            return deadline - work
        if pausable:
            work -= deadline - opens
        deadline = opens


@shared
def operation_times(
    hours: Hours, machine: int, free: int, setup: int, ready: int, work: int, pausable: int
) -> tuple[int, int, int]:
    """The start of the setup (NONE without one), and the operation's own start and end.

    The setup begins once the machine is `free`, and need not wait until the parts are `ready`.
    """
    setup_start = NONE
    if setup > 0:
        setup_start, free = earliest_span(hours, machine, free, setup, pausable)
    start, end = earliest_span(hours, machine, max(ready, free), work, pausable)
    return setup_start, start, end


@shared
def setup_time(shop: Shop, machine: int, family: int, operation: int) -> int:
    """The setup before an operation, on a machine that last made `family`."""
    if not shop.has_setups:
        return 0
    changeover = shop.setup[machine, family, shop.family[operation]]
    return int(changeover + shop.own_setup[operation, machine])


@shared
def ready_time(shop: Shop, finish: Ints, task: int) -> int:
    """When all that a task follows has ended, and has waited for as long as it must."""
    ready = shop.release[task]
    for index in range(shop.first_predecessor[task], shop.first_predecessor[task + 1]):
        before = shop.predecessors[index]
        ready = max(ready, finish[before] + shop.wait[before])
    return int(ready)


@shared
def carrying_time(shop: Shop, pickup: int, drop: int) -> int:
    """From the start of loading to the end of unloading without traffic; 0 within one place."""
    return 0 if pickup == drop else int(shop.travel[pickup, drop] + 2 * shop.handling)
