"""What the dashboard's worker processes do before their first job, and around each.

A request is `(function, args, alone)`; a job that is `alone` may use every core.
"""

import inspect
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from tvgl.dashboard.server.fast_imports import importing
from tvgl.errors import ConvergenceWarning
from tvgl.parallel.process import share_cores
from tvgl.parallel.worker import Parent

COMPILING = "First launch: compiling the solver. This is done once, and can take half a minute."
_SECONDS_BETWEEN_REPORTS = 0.1


def set_up(scheduler: str | None, first: bool, parent: Parent) -> Callable[..., Any]:
    """The first worker is to answer at once, so it leaves what compiling it can to the next."""
    # The status line reports a solve that did not converge.
    warnings.simplefilter("ignore", ConvergenceWarning)
    with importing():
        from tvgl.api import fit  # noqa: F401 (every job needs it)
        from tvgl.engine import jit
        from tvgl.engine.kernels import compiler
        from tvgl.engine.warmup import warm_up

    compiler.before_compiling = partial(parent.report, message=COMPILING)
    if first:
        jit.put_off_compiling()
    else:
        warm_up()
    return partial(call, scheduler, parent)


def call(
    scheduler: str | None, parent: Parent, function: Callable[..., Any], args: tuple, alone: bool
) -> Any:
    share_cores(not alone)
    last_report = 0.0

    def progress(fraction: float, message: str = "") -> None:
        nonlocal last_report
        if time.monotonic() - last_report >= _SECONDS_BETWEEN_REPORTS:
            last_report = time.monotonic()
            parent.report(fraction=float(fraction), message=message)

    taken = inspect.signature(function).parameters
    offered = {"client": scheduler, "preview": lambda rough: parent.report(preview=rough)}
    extras = {name: value for name, value in offered.items() if name in taken}
    return function(*args, progress=progress, cancel=parent.has_cancelled, **extras)
