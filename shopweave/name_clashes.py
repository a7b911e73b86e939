"""Naming a user's file that hides one of our packages, such as a sim.py beside their script."""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("layouts", "scenarios", "sim", "optimizer", "visualizer")


def refuse_name_clashes() -> None:
    ours = Path(__file__).resolve().parents[1]
    for name in PACKAGES:
        spec = (
            getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
        )
        if spec is None:
            continue
        found = Path(next(iter(spec.submodule_search_locations or ()), spec.origin or name))
        if found.resolve() != (ours / name).resolve():
            raise ImportError(
                f'{found} hides the package "{name}", which is part of Shopweave. Rename it, for '
                f'example to "my_{found.name}", or move it away from your script.',
                name=name,
            )
