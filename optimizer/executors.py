"""Where parallel work runs: in this process, on this machine's cores, or on a dask cluster."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import Pipe, resource_tracker
from queue import Empty, SimpleQueue
from typing import Any, ParamSpec, TypeVar

from shopweave_base.errors import InputError
from shopweave_base.source import source_digest

Arguments = ParamSpec("Arguments")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

CONNECT_SECONDS = 10
WORKER_SECONDS = 60
REINSTALL = "Install this very Shopweave for the scheduler and every worker, and restart them."
# Every core has a worker already, so numpy's own threads would only compete with them.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def all_cores() -> int:
    """The cores that this process may use, given its affinity and its container's quota."""
    from loky import cpu_count

    return int(cpu_count())


@contextmanager
def open_executor(workers: int | None, cluster: str | None = None) -> Iterator[Executor]:
    """An executor on the dask scheduler at `cluster`, or else on `workers` cores (None: all).

    Leaving the block abandons whatever has not finished.
    """
    if cluster is not None:
        with _cluster(cluster) as executor:
            yield executor
    elif (count := workers or all_cores()) > 1:
        with _processes(count) as executor:
            yield executor
    else:
        yield _InProcess()


def run_tasks(
    executor: Executor, function: Callable[[Task], Outcome], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Outcome]]:
    """Each task with its outcome, as soon as it is finished and so in no fixed order."""
    finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
    pending: dict[Future[Outcome], Task] = {}
    for task in tasks:
        future = executor.submit(function, task)
        pending[future] = task
        future.add_done_callback(finished.put)
        while not finished.empty():
            future = finished.get()
            yield pending.pop(future), future.result()
    while pending:
        try:
            future = finished.get(timeout=0.2)  # Windows ignores Ctrl-C during an endless wait.
        except Empty:
            continue
        yield pending.pop(future), future.result()


class _InProcess(Executor):
    """Runs a call when it is submitted."""

    def submit(
        self,
        function: Callable[Arguments, Outcome],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        try:
            future.set_result(function(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    """loky's workers do not import the caller's script, which thus needs no `__main__` guard."""
    from loky import ProcessPoolExecutor

    parent_pipe, our_end = Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, initializer=_serve, initargs=(parent_pipe,), env=ONE_THREAD)
    try:
        with _interrupts_held():
            pool.submit(int)  # The first call starts the workers.
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
        our_end.close()
        parent_pipe.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Processes started in the block ignore Ctrl-C from their very first import."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting it later would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent_pipe: Any) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            parent_pipe.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        way_out = 'Install the extra "cluster": pip install ".[cluster]" in the Shopweave folder.'
        raise InputError(f"a cluster needs dask.distributed. {way_out}") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        way_out = "Start one with `dask scheduler`, and give the tcp:// address that it prints."
        raise InputError(f'no dask scheduler answers at "{address}". {way_out}') from None
    with _muted("distributed.client"), client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            way_out = f"Start some with `dask worker {address}`."
            raise InputError(f"the cluster has no workers. {way_out}") from None
        try:
            digests = {"the scheduler": client.run_on_scheduler(source_digest)}
            digests |= {f"the worker {at}": each for at, each in client.run(source_digest).items()}
        except Exception as error:  # dask wraps a worker's ImportError in a bare Exception.
            raise InputError(f"the cluster cannot run Shopweave: {error}. {REINSTALL}") from None
        for member, digest in digests.items():
            _require_same_code(member, digest, source_digest())
        try:
            yield _OnSameCode(client.get_executor(pure=False))
        except (CancelledError, CommClosedError, KilledWorker):
            way_out = "Restart it; the same command with the same --out continues."
            raise InputError(f'the cluster at "{address}" broke down. {way_out}') from None


class _OnSameCode(Executor):
    """Asks again with every call, as a worker may join a cluster at any time."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(
        self,
        function: Callable[Arguments, Outcome],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Future[Outcome]:
        call = partial(function, *args, **kwargs)
        return self._executor.submit(_call_on_same_code, source_digest(), call)


def _call_on_same_code(digest: str, call: Callable[[], Outcome]) -> Outcome:
    _require_same_code("a worker", source_digest(), digest)
    return call()


def _require_same_code(member: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(f"{member} of the cluster runs other code than this study. {REINSTALL}")


@contextmanager
def _muted(name: str) -> Iterator[None]:
    """dask logs a traceback for each fault that it also raises."""
    logger, nothing = logging.getLogger(name), lambda record: False
    logger.addFilter(nothing)
    try:
        yield
    finally:
        logger.removeFilter(nothing)
