"""A study's folder: the journal from which it continues, and its JSON and CSV files."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shopweave.tables import Records, write_csv
from shopweave_base.atomic import write_atomically
from shopweave_base.errors import InputError
from shopweave_base.source import source_digest
from sim.result.model import Genes, Progress, Search

NO_INTERVAL = (None, None)  # in a CSV file


class Journal:
    """JSON values by key, in a file that only grows; with no `path`, in memory alone.

    `study` is all that decides the values beside the code, as JSON. A file of another study, or of
    other code, is refused and left untouched.
    """

    def __init__(self, path: Path | None, study: object) -> None:
        self.entries: dict[str, Any] = {}
        self._path = path
        digest = hashlib.sha256(json.dumps(study).encode()).hexdigest()
        self._code = source_digest()
        self._heading = json.dumps({"format": 1, "study": digest, "code": self._code}).encode()
        if path is not None and path.exists():
            self._read(path)

    def add(self, entries: Mapping[str, Any]) -> None:
        """Keep these entries: all of them, or none if the process dies meanwhile."""
        record = json.dumps(entries)
        # First, so that a Ctrl-C cannot leave work in the file and out of the report.
        self.entries.update(json.loads(record))
        if self._path is not None:
            if not self._path.exists():
                self._path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(self._path, self._heading)
            with self._path.open("ab") as file:
                # The line break comes first, so that it also closes a torn record.
                file.write(b"\n" + record.encode())

    def _read(self, path: Path) -> None:
        heading, *records = path.read_bytes().splitlines() or [b""]
        if self._code.encode() not in heading:
            raise InputError(
                "this folder holds a study from an earlier version of Shopweave, or from other "
                "code, whose runs would not match. Continue it with that, or give another --out.",
                file=str(path.parent),
            )
        if heading != self._heading:
            raise InputError(
                "this folder holds a study of another scenario, or with other settings. "
                "Repeat that study's command to continue it, or give another --out.",
                file=str(path.parent),
            )
        for record in records:
            try:
                self.entries.update(json.loads(record))
            except (ValueError, TypeError):
                continue  # Torn by a crash; its work is done again.


def open_journal(folder: Path | None, name: str, study: object) -> Journal:
    """The journal of the study that writes NAME.json, which is never replaced without one."""
    path = folder / f"{name}.journal" if folder else None
    if path and path.with_suffix(".json").exists() and not path.exists():
        message = "this folder holds a study that cannot be continued. Give another --out."
        raise InputError(message, file=str(folder))
    return Journal(path, study)


def write_study(
    folder: Path, name: str, document: Mapping[str, object], tables: Mapping[str, Records]
) -> None:
    """Write NAME.json, and a CSV file for each table."""
    text = json.dumps({"format": 1, **document}, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / f"{name}.json", text + "\n")
    for title, table in tables.items():
        write_csv(folder / f"{title}.csv", *table)


def read_genes(entry: Mapping[str, Any]) -> Genes:
    """JSON has made lists of the tuples."""

    def restored(value: Any) -> Any:
        return tuple(map(restored, value)) if isinstance(value, list | tuple) else value

    return Genes(**{name: restored(value) for name, value in entry.items()})


def read_search(entry: Mapping[str, Any]) -> Search:
    """A search's report, as `asdict` put it into a journal."""
    convergence = tuple(Progress(**step) for step in entry["convergence"])
    return Search(**{**entry, "convergence": convergence})
