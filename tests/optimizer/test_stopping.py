"""A search for low tardiness does not stop because its makespan cannot be beaten."""

from dataclasses import replace
from itertools import accumulate, permutations

from optimizer.search import search
from scenarios.scenario import Genetics
from tests.sim.small_shops import job, shop


def one_machine(*times_and_dues):
    """Every order has the same makespan, which is also the lower bound."""
    jobs = (job(f"J{n}", {"M": time}, due=due) for n, (time, due) in enumerate(times_and_dues))
    return shop(None, *jobs, objective="tardiness")


def test_the_search_goes_on_while_jobs_are_late_that_need_not_be():
    scenario = one_machine(*((1, due) for due in range(1, 13)))
    scenario = replace(scenario, genetics=Genetics(population=4))
    result = search(scenario, algorithm="iga", generations=3, workers=1)
    assert result.makespan == result.lower_bound and result.tardiness > 0
    assert (result.search.stopped_by, result.search.generations) == ("generations", 3)


def test_local_search_goes_on_to_the_least_tardiness():
    work = [(9, 9), (2, 10), (3, 11), (8, 12), (1, 13), (4, 14), (2, 15)]
    least = min(
        sum(max(0, end - due) for end, due in zip(accumulate(times), dues, strict=True))
        for times, dues in (zip(*order, strict=True) for order in permutations(work))
    )
    assert search(one_machine(*work), generations=3, workers=1).tardiness == least
