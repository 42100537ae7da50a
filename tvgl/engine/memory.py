"""Refuse a problem that would not fit in memory, before any of it is allocated."""

import contextlib
from pathlib import Path

import psutil

from tvgl.errors import InputError

# The solver's peak, in units of the bytes of S, when it must iterate in float64.
_COPIES = 20


def require_memory(slices: int, signals: int) -> None:
    needed = _COPIES * 8 * slices * signals**2
    if needed > 2**24 and needed > (free := available_bytes()):
        raise InputError(
            f"{slices:,} slices of {signals:,} signals need about {needed / 1e9:,.1f} GB of "
            f"memory, and {free / 1e9:,.1f} GB is free. Choose fewer signals, a longer window or "
            "a shorter date range."
        )


def total_bytes() -> int:
    """The machine's memory, or the container's if that is less."""
    limits = [psutil.virtual_memory().total]
    with contextlib.suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()))
    return min(limits)


def available_bytes() -> int:
    """Free memory, within any limit of the container or of this process."""
    limits = [psutil.virtual_memory().available, total_bytes()]
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        cap = process.rlimit(psutil.RLIMIT_AS)[0]
        if cap != psutil.RLIM_INFINITY:
            limits.append(max(cap - process.memory_info().vms, 0))
    return int(min(limits))
