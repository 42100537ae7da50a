"""A cache that is bounded in bytes."""

import io
import math
import pickle
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakValueDictionary

from tvgl.data.slices import Slices
from tvgl.engine.memory import total_bytes


def memory_share(fraction: float) -> int:
    return int(total_bytes() * fraction)


class _Weigher(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # Slices leave their decomposition behind when they are pickled, but a cache holds it.
        return (dict, (vars(value),)) if isinstance(value, Slices) else NotImplemented


def size_of(value: Any) -> int:
    """About how many bytes `value` holds. Arrays are counted without being copied."""
    buffers: list[pickle.PickleBuffer] = []
    _Weigher(rest := io.BytesIO(), protocol=5, buffer_callback=buffers.append).dump(value)
    return rest.tell() + sum(memoryview(buffer).nbytes for buffer in buffers)


class ByteCache:
    """Drops the least recently used values. The newest stays even if it alone is too large."""

    def __init__(self, max_bytes: int, max_entries: int = 128, max_age: float = math.inf) -> None:
        self.max_bytes = max_bytes
        self.bytes = 0
        self._max_entries, self._max_age = max_entries, max_age
        self._entries: OrderedDict[Hashable, tuple[Any, int, float]] = OrderedDict()
        self._lock = threading.Lock()
        self._making: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()

    def get(self, key: Hashable, default: Any = None) -> Any:
        with self._lock:
            if key not in self._entries:
                return default
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def get_or_make(self, key: Hashable, make: Callable[[], Any]) -> Any:
        """Threads that miss the same key together make its value once."""
        with self._lock:
            making = self._making.setdefault(key, threading.Lock())
        with making:
            if (value := self.get(key)) is None:
                value = make()
                self.put(key, value)
        return value

    def drop(self, key: Hashable) -> None:
        with self._lock:
            self.bytes -= self._entries.pop(key, (None, 0))[1]

    def put(self, key: Hashable, value: Any, size: int | None = None) -> None:
        size, now = size or size_of(value), time.monotonic()
        with self._lock:
            self.bytes += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = (value, size, now)
            while len(self._entries) > 1 and (
                self.bytes > self.max_bytes
                or len(self._entries) > self._max_entries
                or now - next(iter(self._entries.values()))[2] > self._max_age
            ):
                self.bytes -= self._entries.popitem(last=False)[1][1]
