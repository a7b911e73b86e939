"""Compiled code is never stale, and needs neither a cache nor numba's internals."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from shopweave_base import code_cache
from shopweave_base.compiling import announce_compiling

CALLER = """
from callee import answer
from shopweave_base.compiling import kernel

@kernel
def ask(numbers):
    return answer(numbers)
"""
CALLEE = """
from shopweave_base.compiling import inner

@inner
def answer(numbers):
    return numbers[{}]
"""
COMPILED, LOADED = True, False


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Imports a kernel from a new folder, and says whether it was compiled and what it gave."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(code_cache, "cache_folder", code_cache.cache_folder.__wrapped__)

    def ask(index, callee=CALLEE, settings=""):
        folder, compiled = tmp_path / f"copy{len(list(tmp_path.iterdir()))}", []
        folder.mkdir()
        (folder / "caller.py").write_text(CALLER)
        (folder / "callee.py").write_text(callee.format(index))
        (folder / "tuning").mkdir()
        (folder / "tuning" / "settings.py").write_text(settings)
        monkeypatch.syspath_prepend(folder)
        try:
            with announce_compiling(lambda: compiled.append(True)):
                answer = importlib.import_module("caller").ask(np.arange(10, 20)[:3])
        finally:
            for name in ("caller", "callee", "tuning", "tuning.settings"):
                sys.modules.pop(name, None)
        return bool(compiled), answer

    return ask


def test_a_kernel_is_compiled_again_when_a_callee_changes_but_not_when_it_moves(ask):
    assert [ask(1), ask(1), ask(2)] == [(COMPILED, 11), (LOADED, 11), (COMPILED, 12)]


PARAMETERS = """
from typing import NamedTuple

class Parameters(NamedTuple):
    index: int = {}

INDEX, DEFAULT = Parameters().index, Parameters()
"""


@pytest.mark.parametrize(
    ("statement", "index"),
    [
        ("import tuning.settings", "tuning.settings.INDEX"),
        ("from tuning import settings as s", "s.DEFAULT.index"),
        ("from tuning.settings import DEFAULT", "DEFAULT.index"),
    ],
)
def test_a_kernel_is_compiled_again_when_a_value_from_a_plain_module_changes(ask, statement, index):
    answers = [ask(index, statement + CALLEE, PARAMETERS.format(value)) for value in (1, 1, 2)]
    assert answers == [(COMPILED, 11), (LOADED, 11), (COMPILED, 12)]


def test_a_comment_costs_no_compiling(ask):
    assert [ask(1), ask(1, "# A remark." + CALLEE)] == [(COMPILED, 11), (LOADED, 11)]


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:-999], lambda code: code[:900] + b"?" * 99 + code[999:]],
    ids=["emptied", "cut off", "overwritten"],
)
def test_a_damaged_file_is_replaced(ask, tmp_path, damage):
    ask(1)
    (file,) = (tmp_path / "shopweave").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [ask(1), ask(1)] == [(COMPILED, 11), (LOADED, 11)]


def test_a_build_that_checks_bounds_is_kept_apart(ask, monkeypatch):
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 0)
    assert ask(5) == (COMPILED, 15)
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        ask(5)
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 0)
    assert ask(5) == (LOADED, 15)


def test_kernels_run_where_no_folder_is_writable(ask, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(code_cache, "_usual_folders", lambda: [tmp_path / "file" / "cache"])
    assert [ask(1), ask(1)] == [(COMPILED, 11), (COMPILED, 11)]


PROGRAM = """
from typing import NamedTuple
import numpy as np
{fault}
from shopweave_base.compiling import announce_compiling, by_reference, inner, kernel, shared

@by_reference
class Pair(NamedTuple):
    {first}: np.ndarray
    {second}: np.ndarray

@kernel
def ask(pair):
    return answer(pair, np.uint32(0))

@inner
def answer(pair, index):
    for each in (index, 0):  # Only a tuple of one type can be looped over.
        return difference(pair.left[each], pair.right[each])
    return 0

@shared
def difference(a, b):
    return a - b

with announce_compiling(lambda: print("compiled")):
    print(ask(Pair(np.array([5]), np.array([3]))))
"""
SLOWLY = "compiles and searches more slowly"
FAULTS = {
    "an import fails": """
import numba.extending, numba.core.typing.templates as templates
numba.njit(lambda: 1)()
del templates.AttributeTemplate
""",
    "an option is gone": """
from numba.core import options
del options.DefaultOptions._nrt
from numba.core.cpu import CPUTargetOptions
for holder in CPUTargetOptions.__mro__:
    if "_nrt" in vars(holder):
        del holder._nrt
""",
    "a step gives wrong answers": """
from shopweave_base import numba_private
import numba
numba_private._plain = lambda kind: numba.boolean if kind == numba.int64 else kind
""",
    "the cache is passed over": """
from numba.core import dispatcher, caching
ignored = property(lambda self: vars(self)["own"], lambda self, cache: (
    None if "shopweave" in type(cache).__module__ else vars(self).update(own=cache)))
dispatcher.Dispatcher._cache = ignored
""",
}


def run_program(folder, fault="", fields=("left", "right")):
    """What it prints, and whether it warns."""
    file = folder / "program.py"
    file.write_text(PROGRAM.format(fault=fault, first=fields[0], second=fields[1]))
    os.utime(file, (0, 0))  # So that numba's own test for a changed file sees nothing.
    root = Path(code_cache.__file__).parents[1]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": str(root)}
    command = [sys.executable, "-B", "-c", "import program"]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split(), SLOWLY in done.stderr


@pytest.mark.parametrize("fault", FAULTS)
def test_kernels_fall_back_to_the_public_interface_where_an_internal_fails(tmp_path, fault):
    assert run_program(tmp_path, FAULTS[fault]) == (["compiled", "2"], True)


@pytest.mark.parametrize("fault", ["", FAULTS["an option is gone"]], ids=["private", "public"])
def test_either_way_a_kernel_is_cached_until_the_fields_of_an_argument_change(tmp_path, fault):
    orders = [("left", "right"), ("left", "right"), ("right", "left")]
    printed = (["compiled", "2"], ["2"], ["compiled", "-2"])
    assert [run_program(tmp_path, fault, each) for each in orders] == [
        (lines, bool(fault)) for lines in printed
    ]


def test_a_self_check_that_has_passed_is_not_repeated(tmp_path):
    failing = "from shopweave_base import numba_private; numba_private.self_check = None"
    assert [run_program(tmp_path, fault)[1] for fault in (failing, "", failing)] == [
        True,
        False,
        False,
    ]
