"""Faster imports at launch."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def importing() -> Iterator[None]:
    """Imports make many objects that live for ever: keep the garbage collector away from them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
