"""Tasks on a Dask cluster, which itself runs a task again when its worker dies.

One chain of slices is never spread. It could be, as T/K slices on each of K machines: the prox
steps are local, and each machine can reduce the tridiagonal consensus step to its two end slices.
That sends about 14p² bytes an iteration, whatever T is. By estimate, talking stays under a tenth of
computing from 200 slices of 100 signals on a machine of 16 cores at 10 Gbit/s, or 7,000 through a
scheduler. One machine solves such problems within a minute.
"""

import pkgutil
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from tvgl.errors import InputError

# How long a cluster may go without a worker, or its scheduler without answering.
PATIENCE_SECONDS = 30.0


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


def run_on_cluster(
    client: Any, function: Callable[[Any], Any], items: Sequence[Any], report: Callable[[int], None]
) -> list[Any]:
    """`client` is a Dask client, or a scheduler's address."""
    if isinstance(client, str):
        with connect(client) as connected:
            return run_on_cluster(connected, function, items, report)
    checked: set[str] = set()
    staffed = time.monotonic()

    def watch(done: int) -> bool:
        """Whether there are workers."""
        nonlocal staffed
        report(done)
        if workers := _workers(client):
            staffed = time.monotonic()
            _require_tvgl(client, workers - checked)
            checked.update(workers)
        elif time.monotonic() - staffed > PATIENCE_SECONDS:
            raise InputError(
                f"The Dask cluster has had no workers for {PATIENCE_SECONDS:g} seconds. "
                "Start some with `dask worker ADDRESS`, or run without the cluster."
            )
        return bool(workers)

    # A worker that is sent a task which it cannot import dies of it, before it can be asked why.
    while not watch(0):
        time.sleep(0.05)
    # Bound together, so that Dask does not search the item for tasks and keys of its own.
    futures = [client.submit(partial(function, item), pure=False) for item in items]
    try:
        while (done := sum(future.status == "finished" for future in futures)) < len(futures):
            watch(done)
            for future in futures:
                if future.status == "cancelled":
                    raise _scheduler_lost()
                if future.status == "error":
                    future.result()
            time.sleep(0.05)
        return client.gather(futures)
    finally:
        for future in futures:
            future.release()


def _require_tvgl(client: Any, workers: set[str]) -> None:
    """Asked through the standard library, which a process without TVGL can unpickle."""
    if not workers:
        return
    probe = (pkgutil.resolve_name, "tvgl:__version__")
    answers = client.run(*probe, workers=list(workers), on_error="return")
    lacking = [f"worker {name}" for name, got in answers.items() if isinstance(got, ImportError)]
    try:
        client.run_on_scheduler(*probe)  # It unpickles each task too.
    except ImportError:
        lacking.append("scheduler")
    if lacking:
        raise InputError(
            f"TVGL is not installed on the Dask {', '.join(lacking[:4])}. Install the same TVGL "
            "there and start it again, or run without the cluster."
        )


def _workers(client: Any) -> set[str]:
    with suppress(OSError):
        if client.status == "running":
            return set(client.nthreads(callback_timeout=PATIENCE_SECONDS))
    raise _scheduler_lost()


def _scheduler_lost() -> InputError:
    return InputError(
        "The Dask scheduler no longer answers. Start it again and make a new client, or run "
        "without the cluster."
    )
