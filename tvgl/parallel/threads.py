"""Threads, for work in kernels that release the GIL; and the limit on BLAS's own."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, partial
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], list[Any]]
"""Like `map`, perhaps on several threads."""


@contextmanager
def threads(count: int) -> Iterator[Spread]:
    """Each treats floating-point errors as the caller does."""
    with ThreadPoolExecutor(count, initializer=partial(np.seterr, **np.geterr())) as pool:
        yield lambda function, items: list((pool.map if count > 1 else map)(function, items))


def one_thread() -> AbstractContextManager[Any]:
    """BLAS's threads slow small products down, and make the rounding depend on the machine."""
    # After a fork, setting any limit makes OpenBLAS start its threads again, and they spin.
    if all(library.num_threads == 1 for library in _blas().lib_controllers):
        return nullcontext()
    return _blas().limit(limits=1)


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, and is slow to import)

    return ThreadpoolController().select(user_api="blas")
