"""Refuse a problem that would not fit in memory, before any of it is allocated."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import psutil

from tvgl.errors import InputError, OutOfMemory

# The solver's peak in units of the bytes of S: in general, in float64; and on the sparse route.
DENSE_COPIES, _SPARSE_COPIES = 20, 7
SPARSE_FROM = 120
"""The fewest signals with which the sparse route is tried."""


def require_memory(slices: int, signals: int, copies: int | None = None) -> None:
    """Without `copies`, for the leanest solver that might serve."""
    copies = copies or (_SPARSE_COPIES if signals >= SPARSE_FROM else DENSE_COPIES)
    needed = copies * 8 * slices * signals**2
    if needed > 2**24 and needed > (free := available_bytes()):
        raise InputError(
            f"{slices:,} slices of {signals:,} signals need about {needed / 1e9:,.1f} GB of "
            f"memory, and {free / 1e9:,.1f} GB is free. {OutOfMemory.REMEDY}"
        )


@contextlib.contextmanager
def naming_the_remedy() -> Iterator[None]:
    """For where memory runs out all the same, as when other programs take it meanwhile."""
    try:
        yield
    except MemoryError as error:
        raise OutOfMemory from error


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
