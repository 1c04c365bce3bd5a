"""Other processes that compile kernels into the cache, side by side.

Threads would not do: numba compiles under one lock, and holds up every other thread meanwhile.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from wcsg.compiling.cores import usable_cores
from wcsg.compiling.kernels import Call, Kernel
from wcsg.compiling.pipelines import QUICK

_MOST_WORKERS = 3  # there are three large kernels, and a worker takes about 400 MB
_BYTECODE_A_SECOND = 3_500  # roughly: this only moves the progress bar
_NICENESS = 10
_DONE = b"compiled\n"
_NO_CRASH = (0, 1, -2, -9, -15)  # exit statuses: an end, a Python error, or being told to stop


@dataclass(eq=False)
class Order:
    """One kernel to compile."""

    call: Call
    waiters: int = 0
    started: float | None = None
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def fraction_done(self) -> float:
        """An estimate, which nears 1 ever more slowly on a slow machine."""
        if self.finished.is_set():
            return 1.0
        seconds = 0.0 if self.started is None else time.monotonic() - self.started
        usual = seconds / (1 + self.call.kernel.source.size / _BYTECODE_A_SECOND)
        return 0.8 * usual if usual < 1 else 1 - 0.2 / usual


class Workers:
    """What somebody waits for goes first, on every core. The rest leaves one core free."""

    def __init__(self) -> None:
        self.yields_to_others = False  # whether the workers run at a low priority
        self._lock = threading.Lock()
        self._orders: dict[Kernel, Order] = {}  # those that are not finished, oldest first
        self._processes: set[subprocess.Popen[bytes]] = set()
        self._closed = False
        atexit.register(self.close)

    @contextmanager
    def awaiting(self, calls: Iterable[Call]) -> Iterator[list[Order]]:
        """Compile these before any that nobody waits for, as long as the context lasts."""
        orders = self._place(calls, waiters=1)
        try:
            yield orders
        finally:
            with self._lock:
                for order in orders:
                    order.waiters -= 1

    def add(self, calls: Iterable[Call]) -> None:
        """Compile these when there is nothing more urgent."""
        self._place(calls, waiters=0)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()

    def _place(self, calls: Iterable[Call], waiters: int) -> list[Order]:
        largest_first = sorted(calls, key=lambda call: -call.kernel.source.size)
        with self._lock:
            orders = [self._orders.setdefault(call.kernel, Order(call)) for call in largest_first]
            for order in orders:
                order.waiters += waiters
            while order_to_start := self._start_next():
                threading.Thread(
                    target=self._work, args=[order_to_start], name="wcsg-compile", daemon=True
                ).start()
        return orders

    def _start_next(self) -> Order | None:
        """Mark the next order as started and return it, if there is a core for it."""
        running = [order for order in self._orders.values() if order.started is not None]
        waiting = [order for order in self._orders.values() if order.started is None]
        cores = min(usable_cores(), _MOST_WORKERS)
        if awaited := [order for order in waiting if order.waiters]:
            has_core = sum(order.waiters > 0 for order in running) < cores
        else:
            has_core = len(running) < max(1, cores - 1)
        if not waiting or not has_core:
            return None
        order = (awaited or waiting)[0]
        order.started = time.monotonic()
        return order

    def _work(self, order: Order | None) -> None:
        """Keep one process busy. What it fails to compile is left to whoever needs the kernel."""
        process = None
        while order is not None:
            try:
                process = self._compile(order.call, process)
            except OSError:
                process = None
            with self._lock:
                del self._orders[order.call.kernel]
                order.finished.set()
                order = self._start_next()
        if process is not None:
            self._end(process)

    def _compile(
        self, call: Call, process: subprocess.Popen[bytes] | None
    ) -> subprocess.Popen[bytes] | None:
        """Return the process, if it lives on. After a crash, try again by numba's own pipeline."""
        process = process or self._begin()
        is_quick = not QUICK.has_crashed
        assert process.stdin and process.stdout
        with suppress(OSError):
            pickle.dump((call, is_quick), process.stdin, 5)  # which keeps arrays read-only
            process.stdin.flush()
            if any(line.endswith(_DONE) for line in process.stdout):
                return process
        if self._end(process) in _NO_CRASH or not is_quick:
            return None
        QUICK.has_crashed = True
        return self._compile(call, None)

    def _begin(self) -> subprocess.Popen[bytes]:
        """Start a worker, in a group of its own so that Ctrl-C reaches only this process."""
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
        with self._lock:
            if self._closed:
                raise OSError("The program is ending.")
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": paths},
                process_group=0,
            )
            self._processes.add(process)
        if self.yields_to_others and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        return process

    def _end(self, process: subprocess.Popen[bytes]) -> int:
        """Close its input, which ends it, and return its exit status."""
        process.communicate()
        with self._lock:
            self._processes.discard(process)
        return process.returncode


def can_start_workers() -> bool:
    """Return false where Python is built into another program, such as a GIS."""
    return Path(sys.executable or "").name.lower().startswith("python")


def serve() -> None:
    """Be a worker: compile each kernel that arrives on standard input, until that is closed."""
    gc.freeze()
    gc.disable()  # compiling makes so many objects that collecting takes a tenth of its time
    with suppress(EOFError):
        while True:
            call, is_quick = pickle.load(sys.stdin.buffer)
            QUICK.has_crashed = not is_quick
            call.kernel.load(call.arguments)
            sys.stdout.buffer.write(_DONE)
            sys.stdout.flush()
            gc.collect()
