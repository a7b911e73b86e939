"""Checks of the arguments that the Python API and the command line share."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import TypeVar, get_args

from optimizer.methods import METHODS
from scenarios.disturbances import Pattern
from scenarios.elements import Objective
from scenarios.scenario import Scenario
from shopweave_base.errors import InputError, nearest
from shopweave_base.times import UNITS, TimeAxis
from shopweave_base.values import plain_number
from sim.result.model import Recovery, Result

Value = TypeVar("Value")
Word = TypeVar("Word", bound=str)

ALGORITHMS = tuple(METHODS)
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
PATTERNS: tuple[Pattern, ...] = get_args(Pattern)
RECOVERIES: tuple[Recovery, ...] = get_args(Recovery)
WHOLE_RANGES = {
    "seed": (0, 2**53),  # Negative seeds are kept for training robust plans.
    "generations": (0, 10**9),
    "runs": (1, 10**6),
    "vehicles": (1, 10**6),
    "workers": (1, 1024),
}


def whole(name: str, value: object) -> int:
    least, most = WHOLE_RANGES[name]
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")


def optional_whole(name: str, value: object) -> int | None:
    return None if value is None else whole(name, value)


def time_limit(value: object) -> float | None:
    if value is None:
        return None
    if 0 < (seconds := _number(value)) < math.inf:
        return seconds
    raise InputError(f"time must be a number of seconds above 0, not {value!r}.")


def deadline(value: object, axis: TimeAxis) -> float:
    """A number, or text that the scenario would take for a due date."""
    if isinstance(value, str):
        unit = UNITS.get(axis.unit.casefold(), axis.unit)
        try:
            value = TimeAxis(unit, axis.start).point(value, day_end=True)
        except InputError as error:
            raise InputError(f"by: {error.message}") from None
    if 0 <= (time := _number(value)) < math.inf:
        return plain_number(time)
    raise InputError(f"by must be a time from 0 on, not {value!r}.")


def share(value: object) -> float:
    if 0 <= (rate := _number(value)) <= 1:
        return rate
    raise InputError(f"rate must be a share from 0 to 1, such as 0.1 for 10%, not {value!r}.")


def one_of(name: str, value: object, words: tuple[Word, ...]) -> Word:
    if isinstance(value, str) and value in words:
        return words[words.index(value)]
    close = nearest(str(value), words)
    hint = f' Did you mean "{close}"?' if close else ""
    raise InputError(f"{name} must be one of {', '.join(words)}, not {value!r}.{hint}")


def several(name: str, values: object, check: Callable[[object], Value]) -> tuple[Value, ...]:
    """One value or a list of them, each checked and kept once."""
    if distinct := tuple(dict.fromkeys(map(check, _listed(values)))):
        return distinct
    raise InputError(f"{name} must list at least one value.")


def instance(name: str, value: object, kind: type[Value], source: str) -> Value:
    if isinstance(value, kind):
        return value
    given = type(value).__name__
    raise InputError(f"{name} must be a {kind.__name__}, not {given}. Get one from {source}.")


def scenario(value: object) -> Scenario:
    return instance("scenario", value, Scenario, "shopweave.load(...)")


def result(value: object) -> Result:
    return instance("result", value, Result, "shopweave.solve(...) or read_result(...)")


def recovery(value: object) -> Recovery:
    return one_of("recovery", value, RECOVERIES)


def algorithm(value: object) -> str:
    return one_of("algorithm", value, ALGORITHMS)


def path(name: str, value: object) -> str | Path:
    if isinstance(value, str | os.PathLike) and str(value) and "\0" not in str(value):
        return value if isinstance(value, str) else Path(value)
    raise InputError(f"{name} must be a path or a name, not {value!r:.60}.")


def search(
    algorithm: object, seed: object, time: object, generations: object
) -> tuple[str, int, float | None, int | None]:
    return (
        one_of("algorithm", algorithm, ALGORITHMS),
        whole("seed", seed),
        time_limit(time),
        optional_whole("generations", generations),
    )


def objective(value: object) -> Objective | None:
    return None if value is None else one_of("objective", value, OBJECTIVES)


def varied_keys(value: object) -> dict[str, list[object]]:
    """Each key's values. The scenario's reader checks them."""
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        example = '{"fleet.speed": [1, 1.5]}'
        raise InputError(f"vary must map keys to their values, as {example}, not {value!r:.60}.")
    return {key: list({repr(v): v for v in _listed(own)}.values()) for key, own in value.items()}


def _listed(values: object) -> Iterable[object]:
    return values if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _number(value: object) -> float:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
