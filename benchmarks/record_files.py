"""The schedules in records/, which are kept without their instances, as those are not ours."""

from __future__ import annotations

import json
from argparse import ArgumentParser
from pathlib import Path

from benchmarks.instances import SETS, Instance, read_set
from benchmarks.log import require_valid
from scenarios.loading import load
from shopweave_base.atomic import write_atomically
from sim.result.document import from_json, json_text, to_json
from sim.result.file import FORMAT, write_result
from sim.result.model import Result

RECORDS = Path(__file__).parent / "records"
SCHEDULES = sorted(path for name in SETS for path in RECORDS.glob(f"{name}/*.json"))


def read_record(instance: Instance) -> Result:
    return from_json(json.loads(_path(instance).read_bytes()), load(instance.path))


def keep_if_record(instance: Instance, result: Result) -> None:
    best = read_record(instance).makespan if _path(instance).exists() else instance.best_known
    if result.makespan < best:
        document = {"format": FORMAT, **to_json(result, without="scenario")}
        write_atomically(_path(instance), json_text(document))


def _path(instance: Instance) -> Path:
    return RECORDS / instance.set / f"{instance.name}.json"


def main() -> None:
    parser = ArgumentParser(description="Join each record with its instance, and check it.")
    parser.add_argument("data", type=Path, help="the folder that holds benchmarks/SET/")
    parser.add_argument("--out", type=Path, default=Path("results/records"))
    options = parser.parse_args()
    for path in SCHEDULES:
        (instance,) = read_set(options.data, path.parent.name, [path.stem])
        require_valid(record := read_record(instance))
        write_result(record, out := options.out / path.relative_to(RECORDS))
        print(f"{out}: {record.makespan} is valid; the best known is {instance.best_known:g}")


if __name__ == "__main__":
    main()
