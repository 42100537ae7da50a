"""Two periods side by side: their mean networks, and what differs between them."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.changes.compare import compare_rows, period_rows
from tvgl.changes.sentences import amounts
from tvgl.data.wording import counted
from tvgl.figures import elements, time_labels
from tvgl.figures.charts import result_rows
from tvgl.models.decomposition import FullDecomposition

_LEVEL = 0.05
_LISTED_ROWS, _FEWEST_ROWS = 500, 10

Period = tuple[Any, Any]  # the times of its first and its last row


def period_ends(result: Estimate, spans: list[list[float]]) -> list[Period]:
    """Of two stretches of the time axis, the earlier first."""
    index = result_rows(result).index
    last, places = len(index) - 1, np.searchsorted(time_labels.positions(index), sorted(spans)[:2])
    return [(index[min(a, last)], index[np.clip(b - 1, a, last)]) for a, b in places]


def networks_of(result: Estimate, ends: list[Period]) -> dict[str, Any]:
    signals = len(result.signals)
    return {
        "labels": [time_labels.exact_span(*period, time_labels.worded(result)) for period in ends],
        "frames": [elements.frame(_mean_network(result, *period), signals) for period in ends],
    }


def period_differences(
    parts: FullDecomposition, ends: list[Period], names: list[str], **_: Any
) -> dict[str, Any]:
    return differences(parts, period_rows(parts, *ends), names)


def differences(
    parts: FullDecomposition, sides: list[np.ndarray], names: list[str]
) -> dict[str, Any]:
    """The pairs that differ net come first, and then those whose plain correlation alone does."""
    numbers = {name: number for number, name in enumerate(names)}
    pairs = compare_rows(parts, sides, "pairs")
    pairs = pairs.assign(source=pairs["source"].map(numbers), target=pairs["target"].map(numbers))
    pairs = pairs.dropna().astype({"source": int, "target": int}).assign(lag=0)
    net, plain = pairs["p_value"] <= _LEVEL, pairs["raw_p_value"] <= _LEVEL
    alone = pairs[plain & ~net].sort_values("raw_p_value", kind="stable")
    pairs = pd.concat([pairs[net], alone, pairs[~(net | plain)]])
    signals = compare_rows(parts, sides, "signals").dropna()
    differing = signals["p_value"] <= _LEVEL
    return {
        "sentence": f"By more than chance, {_some(net.sum(), 'pair')} differed in net correlation, "
        f"{_some(plain.sum(), 'pair')} in plain correlation, and "
        f"{_some(signals['signal'][differing].nunique(), 'signal')} in level or volatility.",
        "edges": _leading(pairs, net | plain),
        "total": int(net.sum()),
        "signals": [
            row | {"node": numbers.get(row["signal"]), "amounts": _amounts(parts, row)}
            for row in _leading(signals, differing)
        ],
    }


def _some(count: int, noun: str) -> str:
    return counted(count, noun) if count else f"no {noun}"


def _leading(table: pd.DataFrame, differing: pd.Series) -> list[dict[str, Any]]:
    """The rows that differ. A few more show how near the others came."""
    return table.head(np.clip(differing.sum(), _FEWEST_ROWS, _LISTED_ROWS)).to_dict("records")


def _amounts(parts: FullDecomposition, row: dict[str, Any]) -> list[str]:
    column, sign = parts.readings.names.index(row["signal"]), "±" * (row["measure"] != "level")
    was, now = row["before"], row["after"]
    # Rounding alone may part two equal means, and is not worth its digits.
    if np.isclose(was, now, rtol=1e-12, atol=1e-12 * parts.readings.scale[column]):
        now = was
    return [sign + text for text in amounts(parts, column, was, now, row["measure"])]


def _mean_network(result: Estimate, start: Any, end: Any) -> np.ndarray:
    slices = result.slices
    first = max(int((slices.times <= start).sum()) - 1, 0)
    within = slice(first, max(int((slices.times <= end).sum()), first + 1))
    weights = slices.counts[within] / slices.counts[within].sum()
    return np.tensordot(weights, result.matrices[within], 1)
