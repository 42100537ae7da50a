"""Symmetric matrices in memory that follows their edges."""

from dataclasses import dataclass

import numpy as np

from tvgl.engine.arrays import Array


@dataclass(frozen=True, eq=False)
class SparseStack:
    """Indexing it by a slice number, or by a range of them, gives dense matrices."""

    signals: int
    entries: list[Array]
    """For each slice, where in the flattened upper triangle its values go."""
    values: list[Array]

    @classmethod
    def of_entries(cls, signals: int, entries: Array, values: Array) -> "SparseStack":
        """From the (T, m) values of the same m entries in each slice."""
        entries, kept = entries.astype(np.uint32), [np.flatnonzero(row) for row in values]
        return cls(signals, [entries[k] for k in kept], list(map(np.take, values, kept)))

    @classmethod
    def of(cls, stack: Array) -> "SparseStack":
        entries = [np.flatnonzero(np.triu(matrix)).astype(np.uint32) for matrix in stack]
        return cls(stack.shape[1], entries, list(map(np.take, stack, entries)))

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self), self.signals, self.signals

    def diagonal(self, axis1: int = 1, axis2: int = 2) -> Array:
        """(T, p), as an array's method gives it. A precision matrix has no zero there."""
        pairs = zip(self.entries, self.values, strict=True)
        return np.array([v[entries % (self.signals + 1) == 0] for entries, v in pairs], np.float64)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, which: int | slice) -> Array:
        if not isinstance(which, slice):
            t = range(len(self))[which]
            return self[t : t + 1][0]
        p, values = self.signals, self.values[which]
        stack = np.zeros((len(values), p, p))
        for matrix, entries, value in zip(stack, self.entries[which], values, strict=True):
            rows, columns = np.divmod(entries, p)
            matrix[rows, columns] = matrix[columns, rows] = value
        return stack


Stack = Array | SparseStack


def repeated(stack: Stack, counts: Array) -> Stack:
    """Each matrix so many times in a row. A sparse stack shares their memory."""
    if isinstance(stack, np.ndarray):
        return np.repeat(stack, counts, axis=0)
    places = np.repeat(np.arange(len(stack)), counts).tolist()
    return SparseStack(
        stack.signals, [stack.entries[k] for k in places], [stack.values[k] for k in places]
    )
