"""Running trials on the local cores or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice

from wcsg.model.errors import InputError
from wcsg.studies.experiments import Row, Trial, run_trial

_CONNECT_SECONDS = 10


@contextmanager
def local_cores(workers: int) -> Iterator[tuple[Executor, int]]:
    """Open an executor, and say how many trials it runs at once.

    It uses processes, since the heuristics do not scale on threads.
    """
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool, workers
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask. Install it: pip install 'dask[distributed]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
        client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler with a worker answers at {address} ({error}). Start 'dask "
            "scheduler' and 'dask worker', with wcsg installed beside each."
        ) from None
    with client:
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def run_all(trials: Iterable[Trial], executor: Executor, width: int) -> Iterator[list[Row]]:
    """Yield each trial's rows as it finishes. Few run at a time, so a stop wastes little."""
    waiting = iter(trials)
    running: set[Future[list[Row]]] = set()
    while True:
        more = islice(waiting, 4 * width - len(running))
        running.update(executor.submit(run_trial, trial) for trial in more)
        if not running:
            return
        done, running = wait(running, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in done)


def _follow_parent() -> None:
    """Make a worker leave Ctrl-C to its parent, and end if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
