"""What runs inside one of the dashboard's worker processes.

The server sends `(function, args, alone)` or `CANCEL`; a job that is `alone` may use every core.
The worker answers `(kind, value)`: any number of "progress", then one of "done", "failed" and
"cancelled". Before its first job it says "ready".
"""

import inspect
import time
import traceback
import warnings
from collections.abc import Callable
from typing import Any

from tvgl.dashboard.server.fast_imports import importing
from tvgl.errors import Cancelled, ConvergenceWarning, InputError, WorkerError
from tvgl.parallel.process import Channel, share_cores

CANCEL = "cancel"
COMPILING = "First launch: compiling the solver. This is done once, and can take half a minute."
_SECONDS_BETWEEN_REPORTS = 0.1


def work(channel: Channel, scheduler: str | None, first: bool) -> None:
    # The status line reports a solve that did not converge.
    warnings.simplefilter("ignore", ConvergenceWarning)
    _prepare(channel, first)
    channel.send(("ready", None))
    while True:
        try:
            request = channel.receive()
            if request != CANCEL:  # It can arrive just after its job has ended.
                channel.send(("done", _call(channel, scheduler, *request)))
        except Cancelled:
            channel.send(("cancelled", None))
        except Exception as error:
            channel.send(("failed", explain(error)))
        request = None  # An idle worker should not hold a large problem.


def explain(error: Exception) -> str:
    """Words for the user. A fault of the program's own also goes to the terminal."""
    if isinstance(error, InputError | WorkerError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Use fewer signals or a longer window."
    traceback.print_exception(error)
    return (
        f"Something went wrong inside TVGL ({type(error).__name__}). "
        "The terminal that runs it has the details."
    )


def _prepare(channel: Channel, first: bool) -> None:
    """The first worker readies just what the opening view needs; the next does the rest."""
    with importing():
        import numpy as np

        from tvgl.api.fit import fit
        from tvgl.engine.warmup import kernels_are_cached, warm_up

    if not kernels_are_cached():
        channel.send(("progress", (0.0, COMPILING)))
    rows = np.random.default_rng(0).normal(size=(20, 3))
    fit(rows, window=5, transform="none", lam=0.1, beta=0.1).shifts()
    if not first:
        warm_up()


def _call(
    channel: Channel, scheduler: str | None, function: Callable[..., Any], args: tuple, alone: bool
) -> Any:
    share_cores(not alone)
    last_report = 0.0

    def progress(fraction: float, message: str = "") -> None:
        nonlocal last_report
        if time.monotonic() - last_report >= _SECONDS_BETWEEN_REPORTS:
            last_report = time.monotonic()
            channel.send(("progress", (float(fraction), message)))

    if scheduler is None or "client" not in inspect.signature(function).parameters:
        return function(*args, progress=progress, cancel=channel.has_message)

    from tvgl.parallel.tasks import connect

    with connect(scheduler) as client:
        return function(*args, progress=progress, cancel=channel.has_message, client=client)
