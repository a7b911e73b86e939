"""The finished runs of a benchmark, kept in a file so that it can stop and continue."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from shopweave_base.atomic import write_atomically
from sim.checker import check
from sim.result.model import Result


class Log(dict[str, dict[str, Any]]):
    """Each run's figures, by a key that names everything they depend on."""

    def __init__(self, path: Path) -> None:
        super().__init__(json.loads(path.read_bytes()) if path.exists() else {})
        self._path = path
        path.parent.mkdir(parents=True, exist_ok=True)

    def add(self, key: str, figures: dict[str, Any]) -> None:
        self[key] = figures
        write_atomically(self._path, json.dumps(self, indent=1))
        print(f"{key}: {figures}", file=sys.stderr)


def require_valid(result: Result) -> None:
    """No figure is reported from a schedule that breaks a rule."""
    if violations := check(result):
        raise SystemExit(f"{result.scenario.name} fails the checker: {violations[0]}")
