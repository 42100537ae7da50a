"""Phrases shared by notes and messages."""

from collections.abc import Iterable, Mapping

LONGEST_NAME = 80


def counted(number: int, noun: str) -> str:
    """`3 rows`, `1 row`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shortened(text: object) -> str:
    """One line, short enough to quote in a message."""
    line = " ".join(str(text)[: 2 * LONGEST_NAME].split())
    return line if len(line) <= LONGEST_NAME else line[: LONGEST_NAME - 1] + "…"


def listed(items: Iterable[object], most: int = 12) -> str:
    """`a, b, c and 4 more`."""
    words = [shortened(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def tallied(counts: Mapping[str, int], noun: str = "row") -> str:
    """`a (3 rows), b (1 row)`, largest first, without the zeros."""
    ranked = sorted(((name, n) for name, n in counts.items() if n), key=lambda item: -item[1])
    words = [f"{shortened(name)} ({counted(int(n), noun)})" for name, n in ranked]
    rest = f" and {len(words) - 20:,} more" if len(words) > 20 else ""
    return ", ".join(words[:20]) + rest
