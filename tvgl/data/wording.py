"""Phrases shared by notes and messages."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import SupportsInt

LONGEST_NAME = 80


def counted(number: SupportsInt, noun: str) -> str:
    """`3 rows`, `1 row`."""
    return f"{int(number):,} {noun}{'' if number == 1 else 's'}"


def shortened(text: object) -> str:
    """One line, short enough to quote in a message."""
    line = " ".join(str(text)[: 2 * LONGEST_NAME].split())
    return line if len(line) <= LONGEST_NAME else line[: LONGEST_NAME - 1] + "…"


def listed(items: Iterable[object], most: int = 12) -> str:
    """`a, b, c and 4 more`."""
    words = [shortened(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def tallied(counts: Mapping[str, int], most: int = 20) -> str:
    """`a (3 rows); b, c (1 row each)`, largest first, without the zeros."""
    ranked = sorted(((int(n), name) for name, n in counts.items() if n), key=lambda pair: -pair[0])
    parts = []
    for count, pairs in groupby(ranked[:most], key=lambda pair: pair[0]):
        names = [name for _, name in pairs]
        parts.append(f"{listed(names, most)} ({counted(count, 'row')}{' each' * (len(names) > 1)})")
    rest = f"; and {len(ranked) - most:,} more" if len(ranked) > most else ""
    return "; ".join(parts) + rest
