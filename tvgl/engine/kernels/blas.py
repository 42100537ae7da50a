"""The limit on BLAS's threads."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own, and is slow to import)

    return ThreadpoolController().select(user_api="blas")


def one_thread() -> AbstractContextManager[Any]:
    """Threads slow small products down, and would make the rounding depend on the machine."""
    # After a fork, setting any limit makes OpenBLAS start its threads again, and they spin.
    if all(library.num_threads == 1 for library in _controller().lib_controllers):
        return nullcontext()
    return _controller().limit(limits=1)
