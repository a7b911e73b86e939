"""The page on the paper points at code that exists."""

import pkgutil
import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "paper.md"
NAME = r"`((?:layouts|scenarios|sim|optimizer|shopweave)(?:\.\w+)+)`"


def test_every_function_that_the_page_names_exists():
    names = re.findall(NAME, PAGE.read_text(encoding="utf-8"))
    assert len(names) > 20
    for name in names:
        assert pkgutil.resolve_name(name) is not None
