"""Jobs for the tests. They signal through files, so that no test depends on timing."""

import os
import time
from functools import partial

from tvgl.dashboard.jobs import worker
from tvgl.errors import Cancelled, InputError
from tvgl.parallel.cluster import connect


def set_up_without_solver(scheduler, first, parent):
    """A worker that starts in a moment, for jobs that solve nothing."""
    return partial(worker.call, scheduler, parent)


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def square(number, progress, cancel):
    return number * number


def process_id(progress, cancel):
    return os.getpid()


def count_calls(log, progress, cancel):
    with log.open("a") as file:
        file.write("x")
    return len(log.read_text())


def may_use_every_core(progress, cancel):
    return not os.environ["TVGL_WORKER"]


def zeros(count, progress, cancel):
    return bytes(count)


def hold(folder, progress, cancel):
    """Runs until the file `go` appears, or until it is cancelled."""
    (folder / f"started-{os.getpid()}").touch()
    while not (folder / "go").exists():
        progress(0.25, "Holding")
        if cancel():
            (folder / "stopped").touch()
            raise Cancelled
        time.sleep(0.01)
    return "released"


def holders(folder):
    return {int(file.name.removeprefix("started-")) for file in folder.glob("started-*")}


def ignore_cancel(folder, progress, cancel):
    return hold(folder, progress, lambda: False)


def refuse_until(file, progress, cancel):
    if not file.exists():
        raise InputError("The file is missing. Make it.")
    return "found"


def divide_by_zero(progress, cancel):
    return 1 / 0


def return_the_unpicklable(progress, cancel):
    return lambda: None


def die(progress, cancel):
    os._exit(1)


def count_cluster_workers(progress, cancel, client=None):
    return client and len(connect(client).nthreads())
