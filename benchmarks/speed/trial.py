"""Times calls of `tvgl` in a new process, whose heap holds no freed memory to be reused unseen.

This is run as a script, for the release too, so it imports nothing else of the benchmarks.
"""

import pickle
import sys
import threading
import time
from typing import Any

import psutil

import tvgl

Call = tuple[str, Any, Any, dict[str, Any]]
"""The arguments of `measure`."""


def findings(table: Any, **keywords: Any) -> Any:
    result = tvgl.fit(table, **keywords)
    result.events(workers=keywords["workers"])
    return result


def measure(function: str, rehearsal: Any, data: Any, keywords: dict[str, Any]) -> dict[str, float]:
    """The call on `rehearsal`, a small likeness of `data`, loads the kernels."""
    call = findings if function == "findings" else getattr(tvgl, function)
    call(rehearsal, **keywords)
    process, finished = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def sample() -> None:
        while not finished.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=sample).start()
    times: list[float] = []
    while len(times) < 15 and sum(times) < 0.5:
        began = time.perf_counter()
        result = call(data, **keywords)
        times.append(time.perf_counter() - began)
        finished.set()
    solution = getattr(result, "solution", result)
    if not solution.converged:
        raise AssertionError(f"tvgl.{function} did not converge with {keywords}.")
    return {
        "seconds": min(times),
        "iterations": solution.iterations,
        "peak": max(sizes) - sizes[0],
        "size": len(pickle.dumps(result)),
    }


if __name__ == "__main__":
    pickle.dump([measure(*call) for call in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)
