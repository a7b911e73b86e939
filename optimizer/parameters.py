"""The numbers that `iga-ls` is tuned by. `benchmarks/ablation.py` measures what each is worth.

A *position* is a place in a chromosome's order. A unit of *work* is about what it takes to plan one
task without a route. A pair is a range, from which each child draws its own value. Wherever a move
has two variants and no number here, they are equally likely.
"""

from __future__ import annotations

from typing import NamedTuple

from sim.planning.climb.moves import ClimbParameters

Range = tuple[float, float]


class MoveParameters(NamedTuple):
    """Which moves the annealing tries, and how it judges them."""

    whole_jobs: float = 0.08  # the chance that a move about an operation takes its whole job
    overtake: float = 0.4  # that a task keeps its resource, and passes its neighbours there
    exchange_machines: float = 0.15  # that others make way for an operation on its new machine
    larger: float = 0.25  # that a move takes its larger variant, such as a run of one family
    rare: float = 0.1  # that it takes its largest, such as an exchange of vehicles for good
    reach: int = 40  # positions that count as nearby, at most; otherwise two for each resource
    far: int = 500  # positions by which a transport or an exchange of vehicles may reach
    partners: int = 60  # the most places that are compared for a transport of a busy fleet
    picks_a_task: int = 5  # in one sweep along the order, from which they stray as many positions
    uncritical: float = 0.15  # the chance of a move about a task that has slack
    slack_spent: float = 0.3  # the share of its slack that a move may use up for free
    tardiness_weight: int = 16  # against the makespan, which only breaks ties


class CoolingParameters(NamedTuple):
    """Shops freeze at temperatures that differ tenfold, but at one share of moves uphill."""

    hottest: float = 0.018  # that share at the start
    coldest: float = 0.0001  # and at the end
    small: int = 280  # tasks. A smaller graph freezes at a greater share, and both ends rise.
    first_temperature: float = 0.03  # of a task's mean time, at full heat
    agility: int = 20  # The temperature can change by e to this power in one annealing,
    most_gain: float = 0.2  # and by e to this power for each unit of error in one adjustment.
    adjustments: int = 160  # of the temperature in one annealing, as far as the next allows
    picks: tuple[int, int] = (500, 10_000)  # between two adjustments, the least and the most


class StrategyParameters(NamedTuple):
    """How a child's effort is divided among the levels of detail."""

    fleet_bound: float = 0.88  # From this load on, the vehicles decide the makespan.
    traffic_bound: float = 0.05  # From this loss on, the schedule without traffic is a poor guide.
    many_vehicles: int = 4  # From so many on, the tours of a busy fleet are balanced.
    heats: Range = (0.03, 1.0)  # Hot annealings explore, and cool ones build on their parents.
    tardiness_heat: float = 2.5  # a factor on the machines' heat, as the order of jobs freezes soon
    polishing_heat: float = 0.05  # for a schedule that is to stay much as it is
    work_weights: Range = (0.6, 2.5)  # without transport: what a slower machine costs
    trip_weights: Range = (4, 40)  # what driving costs, where traffic or energy counts
    fleet_trip_weights: Range = (1, 10)  # and in a thorough annealing of a few busy vehicles
    paddings: Range = (0.3, 1.2)  # of an empty trip: the allowance for the wait for a vehicle
    least_climb: float = 0.12  # of the effort, where the annealing keeps a margin for traffic
    usual_climb: float = 0.4  # where it keeps none, or vehicles must charge
    climb_a_loss: float = 5  # The climb's share grows so much faster than the loss to traffic.
    most_share: float = 0.9  # of the effort that one level may take
    rounds: int = 9  # in which large tours are settled, each after a new annealing of the rest
    round_share: float = 0.3  # of a round's effort for its annealing, and of the rest to settle
    round_reassign: float = 0.1  # the climb's `reassign` in a round


class BudgetParameters(NamedTuple):
    """How the effort is divided among the generations."""

    work: int = 1_700_000_000  # of a search with no limits: about 15 s on two cores
    generations: int = 12  # of such a search
    stagnation: int = 8  # generations without a gain, after which it ends
    population: int = 20  # at most
    population_share: float = 0.06  # of the effort, which the first generation may take
    offspring: int = 4  # a generation; under a time limit, one for each worker
    first_work: int = 2000  # for each task of a child. Easy shops meet their bound with so little.
    growth: int = 4  # of that work in each generation, until an annealing is thorough
    thorough: int = 4000  # work for each pair of tasks, a transport counting as half a task
    most_work: int = 40_000_000  # a child, where only the number of generations is limited
    bound_share: float = 0.1  # of a time limit, for the lower bound
    quickest_share: float = 0.3  # of it, for the plan that a saving of energy is set against
    huge: int = 100_000  # steps, from which routing a plan is too dear for passes after the search


class Parameters(NamedTuple):
    moves: MoveParameters = MoveParameters()
    cooling: CoolingParameters = CoolingParameters()
    climb: ClimbParameters = ClimbParameters()
    strategy: StrategyParameters = StrategyParameters()
    budget: BudgetParameters = BudgetParameters()


DEFAULTS = Parameters()
