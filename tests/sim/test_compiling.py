"""The cache of compiled code is never stale, and nothing depends on having one."""

import os
import subprocess
import sys
from pathlib import Path

CALLER = """
from callee import answer
from shopweave_base.compiling import announce_compiling, kernel

@kernel
def ask():
    return answer()

with announce_compiling(lambda: print("compiling")):
    print(ask())
"""
CALLEE = "from shopweave_base.compiling import inner\n@inner\ndef answer():\n    return {}\n"


def ask(folder, answer, before=""):
    (folder / "caller.py").write_text(CALLER)
    (folder / "callee.py").write_text(CALLEE.format(answer))
    root = str(Path(__file__).parents[2])
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": root}
    command = [sys.executable, "-B", "-c", f"{before}\nimport caller"]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_a_kernel_is_compiled_again_only_when_a_callee_changes(tmp_path):
    outputs = [ask(tmp_path, answer) for answer in (1, 1, 2)]
    assert outputs == [["compiling", "1"], ["1"], ["compiling", "2"]]


def test_kernels_run_where_no_folder_is_writable(tmp_path):
    read_only = "import pathlib\ndef refuse(*a, **k): raise OSError\npathlib.Path.mkdir = refuse"
    assert ask(tmp_path, 3, before=read_only) == ["compiling", "3"]
    assert not list(tmp_path.rglob("*.nbi"))
