"""Phrases shared by notes and messages."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from numbers import Integral
from typing import Any, SupportsInt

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


def noted(words: str, found: Any, noun: str = "row") -> list[str]:
    """A note with what was found in place of `{}`, or no note if nothing was.

    That is a number of `noun`s, the rows of each name as for `tallied`, or some names.
    """
    if isinstance(found, Integral):
        told = counted(found, noun) if found else ""
    else:
        told = tallied(found) if isinstance(found, Mapping) else listed(found)
    return [words.format(told)] if told else []
