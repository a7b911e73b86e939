"""Comparisons made from given makespans, with no search."""

from scenarios.scenario import Job, Machine, Operation, Scenario
from shopweave.studies.compare.study import AlgorithmRuns, Comparison, Trial
from sim.result.model import Genes, Progress, Search

SHOP = Scenario((Job("J", (Operation("cut", {"Saw": 4}),)),), (Machine("Saw"),), time_unit="min")


def trial(algorithm, seed, makespan, delay=None):
    """A run that gains 2 in each of its 3 generations, which take a second each."""
    steps = tuple(Progress(n, float(n), makespan + 2 * (3 - n)) for n in range(4))
    search = Search(algorithm, seed, 1, None, 3, False, 3, 400, 300, 3.0, "generations", steps)
    disturbed = None if delay is None else makespan + delay
    return Trial(makespan, makespan, disturbed, 4, search, Genes((0,), (0,), ()))


def comparison(makespans, delay=None, scenario=SHOP, **settings):
    algorithms = {
        name: AlgorithmRuns(tuple(trial(name, *run, delay) for run in enumerate(values)))
        for name, values in makespans.items()
    }
    return Comparison(scenario, algorithms, max(map(len, makespans.values())), **settings)
