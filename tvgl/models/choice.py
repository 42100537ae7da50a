"""Which model suits some rows, and why."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.prepare.rows import Prepared
from tvgl.data.table import is_daily
from tvgl.data.units import is_physical, unit_of
from tvgl.models.markets.factors import moves_as_one

_MOST_ROWS, _STRETCHES, _MOST_SIGNALS = 10_000, 10, 100  # that are looked at
_PERSISTENT = 0.5  # a correlation between neighbouring rows
_BLOCK_ROWS = 20
_SWING = 2.0  # the ratio of loud to calm times past which one scale will not do
_CLUSTERING = 0.035
_NEAR_LAGS, _FAR_LAGS = range(1, 11), range(41, 61, 2)


class Choice(NamedTuple):
    model: str
    reason: str  # a clause about the data


def choose_model(prepared: Prepared) -> Choice:
    columns = slice(None, None, -(-len(prepared.names) // _MOST_SIGNALS))
    stretches = np.array_split(prepared.values[:, columns], _STRETCHES)
    rows = _normal_sized(np.vstack([part[: _MOST_ROWS // _STRETCHES] for part in stretches]))
    persistence = np.sum(rows[1:] * rows[:-1], axis=0) / (np.sum(rows**2, axis=0) + 1e-12)
    persistent = persistence > max(_PERSISTENT, 3 / np.sqrt(len(rows)))
    differenced = np.mean(np.array(prepared.steps) != "none") >= 0.5
    centred = np.mean(np.abs(prepared.centre) < 0.5 * prepared.scale) >= 0.8
    # Returns have no memory to speak of. A brain's regions rise and fall together too, but have.
    forgetful = np.median(persistence) < max(_PERSISTENT / 2, 2 / np.sqrt(len(rows)))
    physical = np.mean([is_physical(unit_of(name, prepared.units)) for name in prepared.names])
    dated = isinstance(prepared.index, pd.DatetimeIndex)
    if differenced and dated and prepared.priced:
        return Choice("markets", "the values look like prices")
    if persistent.mean() < 0.25 and forgetful and physical < 0.5 and (differenced or centred):
        if differenced and is_daily(prepared.index):
            return Choice("markets", "the values look like prices")
        if moves_as_one(rows):
            return Choice("markets", "the signals rise and fall together, as a market does")
        if _swing(rows) > _SWING or _clustering(rows) > max(_CLUSTERING, 1 / np.sqrt(len(rows))):
            return Choice("markets", "the signals have loud and calm spells, as returns do")
    if differenced or persistent.any() or np.median(persistence) > _PERSISTENT / 2:
        return Choice("sensors", "readings follow on from those before them, as a sensor's do")
    return Choice("paper", "the rows look independent, with a steady level and scale")


def _normal_sized(values: np.ndarray) -> np.ndarray:
    """Centred, without holes, and with no value so wild that it decides alone."""
    values = np.nan_to_num(values)
    values = np.clip(values, *np.quantile(values, [0.01, 0.99], axis=0))
    values -= values.mean(axis=0)
    return values / (values.std(axis=0) + 1e-12)


def _swing(rows: np.ndarray) -> float:
    """How much louder a typical signal is in loud stretches than in calm ones."""
    blocks = len(rows) // _BLOCK_ROWS
    if blocks < 5:
        return 1.0
    squares = (rows[: blocks * _BLOCK_ROWS] ** 2).reshape(blocks, _BLOCK_ROWS, -1).mean(axis=1)
    calm, loud = np.quantile(np.median(squares, axis=1), [0.1, 0.9])
    return float(np.sqrt(loud / max(calm, 1e-12)))


def _clustering(rows: np.ndarray) -> float:
    """How much more alike in size near rows are than far ones. One shift makes both alike."""
    if len(rows) < 2 * _FAR_LAGS.stop:
        return 0.0
    sizes = np.abs(rows)
    sizes = (sizes - sizes.mean(axis=0)) / (sizes.std(axis=0) + 1e-12)
    near, far = (
        np.mean([np.einsum("ij,ij->j", sizes[k:], sizes[:-k]) / (len(rows) - k) for k in lags], 0)
        for lags in (_NEAR_LAGS, _FAR_LAGS)
    )
    return float(np.median(near - far))
