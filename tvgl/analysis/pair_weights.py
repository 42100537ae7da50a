"""A weight on λ for each pair of signals, by name: 0 favours an edge, and infinity forbids it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.option_types import PairWeights
from tvgl.analysis.settings import Settings
from tvgl.data.slices import Slices
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError

Pairs = Sequence[tuple[str, str, Any]]


def weight_matrix(slices: Slices, settings: Settings) -> np.ndarray | None:
    """(p, p). A pair's weight holds at every lag, and a signal that was left out has none."""
    if not settings.pair_weights:
        return None
    copies = settings.lags + 1
    places = {name: n for n, name in enumerate(slices.names[: len(slices.names) // copies])}
    weights = np.ones((len(places), len(places)))
    for first, second, weight in settings.pair_weights:
        if first in places and second in places:
            weights[places[first], places[second]] = float(weight)
            weights[places[second], places[first]] = float(weight)
    return np.tile(weights, (copies, copies))


def weights_note(table: pd.DataFrame, pairs: Pairs) -> str:
    """Refuses names that the table does not have."""
    if unknown := sorted({name for pair in pairs for name in pair[:2]} - set(table.columns)):
        raise InputError(
            f"The weights by pair name {listed(unknown, 4)}, which the data does not have. "
            f"Choose from: {listed(table.columns)}."
        )
    forbidden = sum(weight == "inf" for *_, weight in pairs)
    return f"λ is weighted for {counted(len(pairs), 'pair')}, with {forbidden:,} forbidden."


def lam_by_pair(lam: Any, table: pd.DataFrame) -> Pairs:
    """Each named pair's own λ. An array has the table's columns on both axes."""
    if isinstance(lam, np.ndarray | list) and np.shape(lam) == (table.shape[1],) * 2:
        lam = pd.DataFrame(lam, table.columns, table.columns)
    return PairWeights().check("lam", lam) or ()


def common_lam(pairs: Pairs, signals: int) -> float | str:
    """A λ to measure the pairs' by. Only if they are all named is there no need to choose one."""
    if len(pairs) < signals * (signals - 1) / 2:
        return "auto"
    usual = [lam for *_, lam in pairs if lam not in (0, "inf")]
    return float(np.median(usual)) if usual else 1.0


def as_weights(pairs: Pairs, settings: Settings) -> Settings:
    """The settings under which each of the pairs gets its own λ."""
    weights = [(first, second, float(lam) / float(settings.lam)) for first, second, lam in pairs]
    return replace(settings, pair_weights=tuple(triple for triple in weights if triple[2] != 1))
