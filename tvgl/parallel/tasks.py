"""Run independent tasks here, in local processes or on a Dask cluster, through one loop."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from numbers import Integral
from typing import Any, Literal, TypeVar

from tvgl.errors import Cancelled, InputError, WorkerError
from tvgl.parallel.process import Channel, Child, available_cores, is_child

Progress = Callable[[float, str], None]
"""Told the fraction done, from 0 to 1, and a few words."""
Cancel = Callable[[], bool]
"""Asked often; the work raises `Cancelled` once it returns True."""
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Submit = Callable[[Callable[[Any], Any], Any], Future[Any]]

# Starting a process and importing NumPy, Numba and pandas in it takes a second or two.
_WORTH_PROCESSES = 4.0


def check_workers(workers: object) -> int | Literal["auto"]:
    if isinstance(workers, str) and workers == "auto":
        return "auto"
    if isinstance(workers, Integral) and int(workers) >= 1:
        return int(workers)
    raise InputError(f'workers is {workers!r}. Give a whole number, 1 or more, or "auto".')


def run_tasks(
    function: Callable[[Item], Outcome],
    items: Iterable[Item],
    *,
    workers: int | str = "auto",
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    message: str = "",
) -> list[Outcome]:
    """`function` of each item, in order. It must be importable, and safe to run twice."""
    waiting = deque(enumerate(items))
    total = len(waiting)
    outcomes: dict[int, Outcome] = {}

    def report() -> None:
        if cancel and cancel():
            raise Cancelled
        if progress:
            progress(len(outcomes) / max(total, 1), message)

    count = check_workers(workers)
    automatic = count == "auto"
    if count == "auto":
        count = 1 if is_child() else available_cores()
    while waiting and client is None and (count == 1 or automatic):
        report()
        began = time.monotonic()
        index, item = waiting.popleft()
        outcomes[index] = function(item)
        remaining = (time.monotonic() - began) * len(waiting)
        automatic = len(waiting) < 2 or remaining < _WORTH_PROCESSES
    if waiting:
        with _processes(count) if client is None else _cluster(client) as submit:
            running = {submit(function, item): index for index, item in waiting}
            while running:
                report()
                for future in wait(running, 0.1, FIRST_COMPLETED).done:
                    outcomes[running.pop(future)] = future.result()
    report()
    return [outcomes[index] for index in range(total)]


def connect(address: str) -> Any:
    """A client of the Dask scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. In the TVGL folder, run: pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "its address as tcp://HOST:PORT."
        ) from error


@contextmanager
def _cluster(client: Any) -> Iterator[Submit]:
    """Dask itself runs a task again when its worker dies."""
    executor = client.get_executor(pure=False)
    try:
        # Bound together, so that Dask does not search the item for tasks and keys of its own.
        yield lambda function, item: executor.submit(_Call(function, item))
    finally:
        executor.shutdown(wait=False)


class _Call:
    def __init__(self, function: Callable[[Any], Any], item: Any) -> None:
        self.function, self.item = function, item

    def __call__(self) -> Any:
        return self.function(self.item)


@contextmanager
def _processes(count: int) -> Iterator[Submit]:
    """Each of `count` threads drives one child, and replaces it once if it dies."""
    children: dict[int, Child] = {}
    lock, closing = threading.Lock(), threading.Event()

    def attempt(call: _Call) -> tuple[Any, Exception | None]:
        me = threading.get_ident()
        with lock:
            if closing.is_set():
                raise Cancelled
            child = children[me] = children.get(me) or Child(_serve)
        try:
            child.send(call)
            return child.receive()
        except WorkerError:
            with lock:
                children.pop(me).close()
            raise

    def run(call: _Call) -> Any:
        try:
            outcome, error = attempt(call)
        except WorkerError:
            outcome, error = attempt(call)
        if error:
            raise error
        return outcome

    threads = ThreadPoolExecutor(count)
    try:
        yield lambda function, item: threads.submit(run, _Call(function, item))
    finally:
        with lock:
            closing.set()
            for child in children.values():
                child.close()
        threads.shutdown(cancel_futures=True)


def _serve(channel: Channel) -> None:
    while True:
        try:
            channel.send((channel.receive()(), None))
        except Exception as error:
            channel.send((None, error))
