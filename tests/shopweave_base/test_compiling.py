"""The cache of compiled code is never stale, and nothing depends on having one."""

import importlib
import sys

import numba
import numpy as np
import pytest
from numba.core import cpu, options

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

    def ask(index):
        folder, compiled = tmp_path / f"copy{len(list(tmp_path.iterdir()))}", []
        folder.mkdir()
        (folder / "caller.py").write_text(CALLER)
        (folder / "callee.py").write_text(CALLEE.format(index))
        monkeypatch.syspath_prepend(folder)
        try:
            with announce_compiling(lambda: compiled.append(True)):
                answer = importlib.import_module("caller").ask(np.arange(10, 20)[:3])
        finally:
            del sys.modules["caller"], sys.modules["callee"]
        return bool(compiled), answer

    return ask


def test_a_kernel_is_compiled_again_when_a_callee_changes_but_not_when_it_moves(ask):
    assert [ask(1), ask(1), ask(2)] == [(COMPILED, 11), (LOADED, 11), (COMPILED, 12)]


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


def test_kernels_run_where_numba_refuses_to_turn_reference_counting_off(ask, monkeypatch):
    for holder in (*cpu.CPUTargetOptions.__mro__, options.DefaultOptions):
        if "_nrt" in vars(holder):
            monkeypatch.delattr(holder, "_nrt")
    with pytest.raises(KeyError, match="_nrt"):
        numba.njit(_nrt=False)(lambda: 1)()
    assert ask(1) == (COMPILED, 11)
