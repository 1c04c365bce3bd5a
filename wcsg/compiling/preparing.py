"""Having kernels ready before a run needs them, and telling whoever has to wait."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from wcsg.compiling.kernel_cache import can_cache
from wcsg.compiling.kernels import Call, Rehearsal, calls_of
from wcsg.compiling.workers import Workers, can_start_workers

# The README quotes this, and `python -m benchmarks.compiling` measures it.
USUAL_WAIT = "10 to 15 seconds until a first plan, and about 20 in all"

_WORTH_A_WORKER = 4_000  # bytes of bytecode: less compiles in the time that a worker takes to start
_POLL_SECONDS = 0.05

Observer = Callable[[float], None]

_observers: ContextVar[tuple[Observer, ...]] = ContextVar("observers", default=())
WORKERS = Workers()


def statement_of_wait() -> str:
    """Return what the app and the terminal say while they compile."""
    outlook = (
        "This happens once"
        if can_cache()
        else "They cannot be cached here, so this happens at every start"
    )
    return f"Compiling the solvers. {outlook}: on two cores, {USUAL_WAIT}."


@contextmanager
def while_compiling(observer: Observer) -> Iterator[None]:
    """Tell the observer the fraction that is done, whenever this thread waits for the compiler.

    It is told 1 at the end of each wait. It may raise an exception to give up waiting.
    """
    token = _observers.set((*_observers.get(), observer))
    try:
        yield
    finally:
        _observers.reset(token)


def prepare(rehearsals: Iterable[Rehearsal], afterwards: Iterable[Rehearsal] = ()) -> None:
    """Load the kernels that these call, and compile those that are not in the cache.

    Meanwhile, cores that fall idle begin on the kernels that will be needed `afterwards`.
    """
    calls = [call for call in _calls(rehearsals) if not call.kernel.is_loaded]
    missing = _missing(calls)
    size = sum(call.kernel.source.size for call in missing)
    if size > _WORTH_A_WORKER and _workers_can_help():
        with WORKERS.awaiting(missing) as orders:
            WORKERS.add(_missing(_calls(afterwards)))
            while unfinished := [order for order in orders if not order.finished.is_set()]:
                done = sum(order.fraction_done * order.call.kernel.source.size for order in orders)
                _report(min(done / size, 0.99))
                unfinished[0].finished.wait(_POLL_SECONDS)
    for call in _missing(missing):  # no worker could do these
        _report(1 - sum(left.kernel.source.size for left in _missing(missing)) / size)
        call.kernel.load(call.arguments)
    for call in calls:
        call.kernel.load(call.arguments)
    if missing:
        _report(1.0)


def prepare_in_background(rehearsals: Iterable[Rehearsal]) -> None:
    """Have these compiled in their order, at a low priority, and return at once."""
    WORKERS.yields_to_others = True
    if _workers_can_help():
        for rehearsal in rehearsals:
            WORKERS.add(_missing(calls_of(rehearsal)))


def awaits_compiling(rehearsals: Iterable[Rehearsal]) -> bool:
    return bool(_missing(_calls(rehearsals)))


def _calls(rehearsals: Iterable[Rehearsal]) -> list[Call]:
    return list({call.kernel: call for each in rehearsals for call in calls_of(each)}.values())


def _missing(calls: Iterable[Call]) -> list[Call]:
    return [call for call in calls if not call.kernel.is_ready(call.arguments)]


def _workers_can_help() -> bool:
    return can_start_workers() and can_cache()


def _report(fraction: float) -> None:
    for observer in _observers.get():
        observer(fraction)
