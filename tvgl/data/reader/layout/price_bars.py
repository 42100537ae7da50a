"""Which of a ticker's fields is its close, in whatever language they are named."""

from itertools import permutations

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_kinds import best_value_field


def closing_field(table: pd.DataFrame) -> str | None:
    """By its name, or else by what bars do: an open and a close lie between a low and a high in
    every row, in either order, and each open starts from the close before it."""
    if named := best_value_field(list(table)):
        return named
    bars = table.iloc[:500, :12].dropna(axis=1, how="all").dropna()
    if len(values := bars.to_numpy().T) < 4 or len(bars) < 20:
        return None
    under = (values[:, None] <= values[None]).all(axis=2) & ~np.eye(len(values), dtype=bool)
    # Bars touch their bounds now and then, which tells those from a volume or a colder sensor.
    under &= (values[:, None] >= 0.999 * values[None]).any(axis=2)
    inner = np.flatnonzero(under.any(axis=0) & under.any(axis=1))
    ratios = {}
    for opening, close in permutations(inner, 2):
        overnight = np.abs(values[opening, 1:] - values[close, :-1]).mean()
        if 0.2 < np.mean(values[close] > values[opening]) < 0.8:
            ratios[overnight / np.abs(values[close, 1:] - values[opening, :-1]).mean()] = close
    return str(bars.columns[ratios[min(ratios)]]) if ratios and min(ratios) < 0.7 else None
