"""The arguments that several public functions take, checked."""

from __future__ import annotations

import os
from pathlib import Path

import shopweave.arguments as arguments
from scenarios.scenario import Scenario
from shopweave.arguments import ALGORITHMS, RECOVERIES, one_of, whole
from shopweave_base.errors import InputError
from sim.result.model import Recovery, Result


def scenario(value: object) -> Scenario:
    return arguments.instance("scenario", value, Scenario, "shopweave.load(...)")


def result(value: object) -> Result:
    return arguments.instance("result", value, Result, "shopweave.solve(...) or read_result(...)")


def recovery(value: object) -> Recovery:
    return one_of("recovery", value, RECOVERIES)


def fleet_size(value: object) -> int:
    return whole("vehicles", value)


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
        arguments.time_limit(time),
        arguments.optional_whole("generations", generations),
    )
