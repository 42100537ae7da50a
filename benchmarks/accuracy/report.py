"""Markdown tables, ready for docs/accuracy.md."""

from collections.abc import Iterable, Sequence
from itertools import chain

import pandas as pd


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def spread(values: pd.Series, digits: int = 3) -> str:
    """Mean ± standard deviation over the seeds; a dash where the measure does not apply."""
    if values.isna().all():
        return "–"
    return f"{values.mean():.{digits}f} ± {values.std():.{digits}f}"


def share(values: pd.Series) -> str:
    return "–" if values.isna().all() else f"{values.astype(float).mean():.0%}"
