"""Threads, for work that spends its time in kernels that release the GIL."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], list[Any]]
"""Like `map`, perhaps on several threads."""


@contextmanager
def threads(count: int) -> Iterator[Spread]:
    """Each treats floating-point errors as the caller does."""
    with ThreadPoolExecutor(count, initializer=partial(np.seterr, **np.geterr())) as pool:
        yield lambda function, items: list((pool.map if count > 1 else map)(function, items))
