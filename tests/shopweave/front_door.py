"""The command line as a user meets it: in this process where that will do, else in its own."""

import json
import os
import signal
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import BytesIO, TextIOWrapper
from pathlib import Path
from typing import NamedTuple

import pytest

from shopweave.cli import main

ROOT = Path(__file__).parents[2]
QUICK = ("--generations", "1", "--workers", "1")


class Ending(NamedTuple):
    status: int
    out: str
    err: str


def shopweave_says(*arguments):
    streams = [TextIOWrapper(BytesIO(), "utf-8", newline="", write_through=True) for _ in range(2)]
    with redirect_stdout(streams[0]), redirect_stderr(streams[1]), pytest.raises(SystemExit) as end:
        main([str(argument) for argument in arguments])
    return Ending(end.value.code, *(stream.buffer.getvalue().decode() for stream in streams))


def start(*arguments, **environment):
    """`python run.py` in a process group of its own, as a shell would start it."""
    return subprocess.Popen(
        [sys.executable, ROOT / "run.py", *map(str, arguments)],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=None if sys.platform == "win32" else _heed_ctrl_c,
    )


def _heed_ctrl_c():
    """A shell's background job ignores it, and so would all that pytest starts from one."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def saved(*path):
    return json.loads(Path(*path).read_bytes())
