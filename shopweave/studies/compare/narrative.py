"""A comparison in words and formatted tables, the same for the terminal and the report."""

from __future__ import annotations

from shopweave.studies.compare.study import Comparison
from shopweave.studies.statistics import SIGNIFICANCE, Summary, WelchTest
from shopweave.studies.units import Units
from shopweave.wording import (
    UNDEFINED,
    Table,
    describe_disturbances,
    figure,
    percent,
)

FIGURES = ("Mean", "Best", "Worst", "Median", "Std", "Variance", "IQR")


def tables(comparison: Comparison) -> list[Table]:
    """Tables 5 to 7 of the paper, leaving out those that have no rows."""
    every = (_results(comparison), _tests(comparison), _disturbed(comparison))
    return [table for table in every if table.rows]


def findings(comparison: Comparison) -> list[str]:
    """The outcome in a few sentences."""
    algorithms = comparison.algorithms
    sentences = []
    if comparison.interrupted:
        done = sum(len(runs.trials) for runs in algorithms.values())
        sentences.append(f"The study was interrupted; runs finished: {done}.")
    if not algorithms:
        return sentences
    best = min(algorithms, key=lambda name: algorithms[name].summary.mean)
    mean = algorithms[best].summary.mean
    units = comparison.units
    sentences.append(f"{best} reaches a mean {units.name} of {units.amount(mean)}.")
    for test in comparison.tests:
        if best in (test.a, test.b):
            other = test.b if test.a == best else test.a
            sentences.append(_margin(mean, other, algorithms[other].summary.mean, test))
    bound = comparison.lower_bound
    if bound is not None and comparison.scenario.objective == "makespan":
        optimal = algorithms[best].summary.best == bound
        proof = f", so the best run of {best} is optimal" if optimal else ""
        sentences.append(f"No schedule can be shorter than {units.cell(bound)}{proof}.")
    return sentences


def p_value(p: float | None) -> str:
    if p is None:
        return UNDEFINED
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def _margin(mean: float, other: str, other_mean: float, test: WelchTest) -> str:
    if mean == other_mean:
        return f"{other} has the same mean."
    margin = f"That is {100 * (other_mean - mean) / other_mean:.1f}% under {other}"
    if test.p is None:
        return f"{margin}, from too few runs for a test."
    if test.t is None:
        return f"{margin}, in every run."
    evidence = "p < 0.001" if test.p < 0.001 else f"p = {test.p:.3f}"
    return f"{margin} ({evidence}{'' if test.p < SIGNIFICANCE else ', not significant'})."


def _figures(summary: Summary, units: Units) -> tuple[str, ...]:
    """The variance is no time, and stays in the square of the scenario's unit."""
    values = {name: getattr(summary, name.lower()) for name in FIGURES}
    return tuple((figure if name == "Variance" else units.cell)(values[name]) for name in FIGURES)


def _results(comparison: Comparison) -> Table:
    units = comparison.units
    if comparison.time is not None:
        limit = f"Each run had up to {comparison.time:g} s on one core."
    else:
        limit = "A generation of iga-ls is more work than one of the others; --time evens that out."
        limit = limit if "iga-ls" in comparison.algorithms else "Each run had one core."
    rows = [
        (
            name,
            str(len(runs.trials)),
            *_figures(runs.summary, units),
            f"{runs.evaluations:,.0f}",
            f"{runs.seconds:.1f}",
        )
        for name, runs in comparison.algorithms.items()
    ]
    note = f"Evaluations and seconds are means of a run. {limit}"
    return Table(
        units.heading(), note, ("Algorithm", "Runs", *FIGURES, "Evaluations", "Seconds"), rows
    )


def _tests(comparison: Comparison) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            f"{test.a} − {test.b}",
            comparison.units.cell(test.difference),
            percent(test.percent),
            figure(test.t),
            p_value(test.p),
            figure(test.cohens_d),
            test.verdict,
        )
        for test in comparison.tests
    ]
    note = (
        f"Two-sided Welch tests at the {SIGNIFICANCE:g} level, not corrected for multiple "
        "comparisons. d is Cohen's. Negative figures favour the first of a pair."
    )
    header = ("Pair", "Difference", "Change", "t", "p", "d", "Verdict")
    return Table("Significance", note, header, rows)


def _disturbed(comparison: Comparison) -> Table:
    rows, units = [], comparison.units
    for name, runs in comparison.algorithms.items():
        if runs.disturbed:
            rows.append((name, "undisturbed", *_figures(runs.summary, units), ""))
            loss = percent(runs.loss_percent)
            rows.append((name, "disturbed", *_figures(runs.disturbed, units), loss))
    scenario = comparison.scenario
    met = describe_disturbances(scenario.disturbances, scenario.time_unit)
    note = (
        f"Each run's plan was simulated once, with {met} and the recovery {comparison.recovery}. "
        "Runs with the same seed draw the same random numbers."
    )
    return Table("Under disturbances", note, ("Algorithm", "Shop", *FIGURES, "Loss"), rows)
