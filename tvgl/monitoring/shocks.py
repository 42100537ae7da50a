"""Shocks: sudden moves, largest first. They are facts and no hypothesis, so they have no p-value.

A move's size is the larger of the signal's own move and its conditional residual, which is what the
other signals' moves leave of it. Each is taken over its trailing deviation.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.changes.sentences import amounts, described, few, opening
from tvgl.data.prepare.missing import seen_mean
from tvgl.models.decomposition import FullDecomposition

COLUMNS = ("time", "signals", "size", "text")
SMALLEST = 5.0  # deviations: Gaussian noise gets there once in two million values
_TRAILING_ROWS, _FEWEST_ROWS = 250, 20
_FLOOR = 0.5  # of the run's deviation, or any move after a lull would be a shock
_PEG_FLOOR = 0.1  # of a typical return's deviation
_TWIN_FLOOR = 0.3  # of its own deviation: near twins part by a hair, and neither is to blame
_COMPANY = 3.0  # deviations by which another signal must move, to have moved with it
_LEAST_RIDGE = 0.002


class Shock(NamedTuple):
    row: int
    signals: tuple[str, ...]  # the one that moved the most, and then those that moved with it
    size: float
    text: str


def find_shocks(parts: FullDecomposition, limit: int, first: int = 0) -> list[Shock]:
    """The largest in the rows from `first` on."""
    readings = parts.readings
    if not readings.names:
        return []
    moves = parts.moves / parts.rhythm
    floor = _FLOOR * _deviation(moves)
    if (returns := np.array(readings.steps) == "log-return").any():
        typical = np.median((floor * readings.scale)[returns]) / _FLOOR
        floor = np.maximum(floor, returns * _PEG_FLOOR * typical / readings.scale)
    trailing = _trailing(moves, floor)
    own, residuals = np.nan_to_num(moves / trailing), moves.copy()
    residuals[:, parts.columns] = conditional_residuals(moves[:, parts.columns])
    floor *= np.maximum(_deviation(residuals) / _deviation(moves), _TWIN_FLOOR)
    sizes = np.maximum(np.abs(own), np.nan_to_num(np.abs(residuals) / _trailing(residuals, floor)))
    leads, largest = sizes.argmax(axis=1), sizes.max(axis=1)
    if not parts.market:  # A sensor may take several rows over one leap.
        again = leads[1:] == leads[:-1]
        lesser = np.append(False, again & (largest[1:] <= largest[:-1]))
        largest[lesser | np.append(again & (largest[:-1] < largest[1:]), False)] = 0.0
    largest[:first] = 0.0
    rows = np.argsort(-largest, kind="stable")[: min(limit, np.sum(largest >= SMALLEST))].tolist()
    shocks = [
        _shock(parts, row, int(leads[row]), float(largest[row]), own[row], residuals[row])
        for row in rows
    ]
    for time, name, size, words in readings.mended:
        row = int(readings.index.searchsorted(time))
        if name in readings.names and first <= row < len(moves):
            column = readings.names.index(name)
            text = (
                f"{name} {words}. It was scaled back; if it is real, set kinds to {name}=unmended."
            )
            size = abs(size) / readings.scale[column] / trailing[row, column]
            shocks.append(Shock(row, (name,), float(size), text))
    return sorted(shocks, key=lambda shock: -shock.size)[:limit]


def shocks_table(shocks: list[Shock], index: pd.Index) -> pd.DataFrame:
    table = pd.DataFrame(shocks, columns=list(COLUMNS), dtype=object)
    return table.assign(time=index[table["time"].to_numpy(int)], size=table["size"].astype(float))


def conditional_residuals(moves: np.ndarray) -> np.ndarray:
    """(Θx)ⱼ / Θⱼⱼ of each row x, in the units of `moves`. The shocks have little say in Θ."""
    deviation = _deviation(moves)
    rows = np.nan_to_num(moves / deviation)
    calm = rows / np.maximum(np.abs(rows).max(axis=1, keepdims=True, initial=0.0) / _COMPANY, 1.0)
    moments = calm.T @ calm / len(rows)
    ridge = max((len(moments) / len(rows)) ** 2, _LEAST_RIDGE) * (np.diag(moments) + 1e-9)
    precision = np.linalg.inv(moments + np.diag(ridge))
    return np.where(np.isnan(moves), np.nan, rows @ precision / np.diag(precision) * deviation)


def _deviation(moves: np.ndarray) -> np.ndarray:
    return np.sqrt(seen_mean(moves**2)) + 1e-12


def _trailing(moves: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """Until there are rows enough, the run's deviation stands in."""
    squares = pd.DataFrame(moves**2).rolling(_TRAILING_ROWS, _FEWEST_ROWS).mean().shift()
    found = np.sqrt(squares.clip(lower=0).to_numpy())
    return np.maximum(np.where(np.isnan(found), floor / _FLOOR, found), floor)


def _shock(
    parts: FullDecomposition,
    row: int,
    lead: int,
    size: float,
    own: np.ndarray,
    residuals: np.ndarray,
) -> Shock:
    readings = parts.readings
    name, scale, centre = readings.names[lead], readings.scale[lead], readings.centre[lead]
    now = readings.values[row, lead] * scale + centre
    implied = now - residuals[lead] * parts.rhythm[row, lead] * scale
    if readings.steps[lead] == "log-return":
        moved = f"{name} {'rose' if now > 0 else 'fell'} {_percent(abs(math.expm1(now)))}"
        expected = ("+" if implied > 0 else "−") + _percent(abs(math.expm1(implied)))
    else:
        earlier = readings.values[:row, lead]
        was = earlier[np.isfinite(earlier)][-1:].sum() * scale + centre
        before, after = amounts(parts, lead, was, now, "level")
        moved = f"{opening(described(parts, lead), name)} went from {before} to {after}"
        expected = amounts(parts, lead, implied, now, "level")[0]
    others = np.argsort(-np.abs(own), kind="stable")
    others = others[: np.count_nonzero(np.abs(own) >= max(_COMPANY, abs(own[lead]) / 4))]
    company = [readings.names[column] for column in others if column != lead]
    text = f"{moved}, {f'with {few(company)}' if company else 'alone'}"
    if size > abs(own[lead]):
        text += f", where the other signals implied {expected}"
    return Shock(row, (name, *company), size, f"{text}.")


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else f"{share:.2%}"
