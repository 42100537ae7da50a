"""What sets a regime apart from the rest of the rows, in one sentence and in the data's units."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.pair_tests import settled_rows
from tvgl.changes.correlations import FEWEST_ROWS, correlations, fisher, shared_counts
from tvgl.changes.sentences import amounts, described, mean_correlation
from tvgl.models.decomposition import FullDecomposition

_LEVELS_NAMED = 3
# The least that is worth saying: in mean percentile, as a ratio, and in Fisher's z.
_LEVEL, _SWING, _TIE = 0.15, 1.5, 0.25
_ALONE = "One regime throughout: no stretch differs from the rest by more than chance."
_VAGUE = "no one level, swing or tie stands out: many differ a little"

Told = tuple[str, list[str]]  # words, and the signals that they name


def sentences(parts: FullDecomposition, labels: np.ndarray) -> list[Told]:
    if not labels.any():
        return [(_ALONE, [])]
    values = pd.DataFrame(parts.readings.values[:, parts.columns], columns=parts.columns)
    swings = values - values.groupby(labels).transform("mean")
    # Ranks, so that one extreme regime does not make all the others look alike.
    ranks = values.rank(pct=True).groupby(labels).mean()
    texts, every = [], np.arange(len(parts.columns))
    for regime in range(labels.max() + 1):
        own = labels == regime
        sizes = np.array([swings[side].std(ddof=0) for side in (own, ~own)])
        if parts.market and parts.market.scores.size:
            clauses = [*_market(parts, own, sizes)]
        else:
            clauses = [
                *_levels(parts, values, _telling(ranks, labels, regime), own),
                *_swings(parts, sizes),
            ]
        sides = settled_rows(labels, regime), settled_rows(own.astype(int), 0)
        clauses += _tie(parts, parts.scores, every, sides, "tied to", "tied against")
        text = "; ".join(words for words, _ in clauses) or _VAGUE
        signals = list(dict.fromkeys(name for _, names in clauses for name in names))
        named = text.startswith(tuple(f"{name} " for name in parts.readings.names))
        texts.append((f"{text if named else text[0].upper() + text[1:]}.", signals))
    return texts


def _telling(ranks: pd.DataFrame, labels: np.ndarray, regime: int) -> pd.Index:
    """The signals whose levels part a regime from the rest, and from the one most like it."""
    gaps = (ranks.loc[regime] - ranks.drop(regime)).fillna(0.0)
    rest = np.abs(np.average(gaps, axis=0, weights=np.bincount(labels)[gaps.index]))
    nearest = gaps.loc[(gaps**2).sum(axis=1).idxmin()].abs()
    return (nearest + rest)[rest >= _LEVEL].nlargest(_LEVELS_NAMED).index


def _levels(
    parts: FullDecomposition, values: pd.DataFrame, columns: pd.Index, own: np.ndarray
) -> Iterator[Told]:
    readings = parts.readings
    for column in columns:
        means = np.array([values[column][side].mean() for side in (own, ~own)])
        means = means * readings.scale[column] + readings.centre[column]
        here, elsewhere = amounts(parts, column, means[0], means[1], "level")
        how = "high " if means[0] > means[1] else "low "
        how = "" if readings.names[column] in parts.dials else how
        words = f"{described(parts, column)} {how}at {here} ({elsewhere} elsewhere)"
        yield words, [readings.names[column]]


def _swings(parts: FullDecomposition, sizes: np.ndarray) -> Iterator[Told]:
    # Padded, or any signal that stands still would outrank one that swings widely.
    ratios = np.nan_to_num(np.log((sizes[0] + 0.1) / (sizes[1] + 0.1)))
    place = np.argmax(np.abs(ratios))
    if abs(ratios[place]) >= math.log(_SWING):
        column = parts.columns[place]
        both = sizes[:, place] * parts.readings.scale[column]
        here, elsewhere = amounts(parts, column, both[0], both[1], "swings")
        how = "swinging by" if ratios[place] > 0 else "steady at"
        words = f"{described(parts, column)} {how} ±{here} (±{elsewhere} elsewhere)"
        yield words, [parts.readings.names[column]]


def _market(parts: FullDecomposition, own: np.ndarray, sizes: np.ndarray) -> Iterator[Told]:
    assert parts.market is not None
    returns = parts.readings.values[:, parts.columns]
    typical = np.nanmedian(sizes * parts.readings.scale[parts.columns], axis=1)
    usual = amounts(parts, parts.columns[0], typical[0], typical[1], "swings")
    yield f"median volatility of ±{usual[0]} (±{usual[1]} elsewhere)", []
    if min(own.sum(), (~own).sum()) >= FEWEST_ROWS:
        here, elsewhere = (mean_correlation(returns[side]) for side in (own, ~own))
        yield f"correlations of {here:.2f} on average ({elsewhere:.2f} elsewhere)", []
    leaders = np.unique([some[0] for some in parts.market.leaders])
    yield from _tie(parts, returns, leaders, (own, ~own), "moving with", "moving against")


def _tie(
    parts: FullDecomposition,
    rows: np.ndarray,
    among: np.ndarray,
    sides: tuple[np.ndarray, np.ndarray],
    *verbs: str,
) -> Iterator[Told]:
    """The pair that is closer here than elsewhere by the most, if chance does not explain it."""
    here, elsewhere = (correlations(rows[side][:, among]) for side in sides)
    seen, others = (shared_counts(rows[side][:, among]) for side in sides)
    gains = np.nan_to_num(np.sign(here) * (fisher(here) - fisher(elsewhere)))
    error = np.sqrt(1 / (seen - 3).clip(1) + 1 / (others - 3).clip(1))
    gains[(gains < error * (1 + 2 * math.sqrt(math.log(len(among))))) | (abs(here) < _TIE)] = 0.0
    pair = np.unravel_index(np.argmax(np.triu(gains, 1)), gains.shape)
    if pair[0] != pair[1] and gains[pair] >= _TIE:
        one, other = (parts.residuals.names[among[place]] for place in pair)
        figures = f"{here[pair]:+z.2f}, and {elsewhere[pair]:+z.2f} elsewhere".replace("-", "−")
        yield f"{one} {verbs[int(here[pair] < 0)]} {other} ({figures})", [one, other]
