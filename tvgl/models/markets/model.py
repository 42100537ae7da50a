"""The model for markets: the network of what volatility and common factors leave."""

import math
from dataclasses import replace

import numpy as np

from tvgl.data.prepare.rows import Prepared
from tvgl.data.table import is_daily
from tvgl.data.twins import COPY, originals
from tvgl.data.wording import counted, listed, noted
from tvgl.errors import InputError
from tvgl.models.base import Choices, Model, Strengths
from tvgl.models.cycles import Clock, cyclic_scale
from tvgl.models.decomposition import FullDecomposition
from tvgl.models.markets.returns import decompose

_PEGGED = 0.9  # the share of rows without a move


def _split(prepared: Prepared, choices: Choices) -> FullDecomposition:
    moves = prepared.values - np.nanmedian(prepared.values, axis=0)
    pegged = np.sum(np.abs(moves) < 1e-9, axis=0) > _PEGGED * np.isfinite(moves).sum(axis=0)
    ignored = np.array([choices.kinds.get(name) == "ignore" for name in prepared.names])
    original, likeness = originals(moves)
    copies = (original != np.arange(len(original))) & (likeness >= COPY) & ~ignored[original]
    copies &= original.size - copies.sum() >= 2
    every = np.array(prepared.names, dtype=object)
    notes = [
        *noted("Set aside as copies: {}.", (every + " of " + every[original])[copies]),
        *noted("Set aside as asked: {}.", every[ignored]),
        *noted("Set aside as pegs, which hardly ever move: {}.", every[pegged & ~ignored]),
    ]
    ignored |= copies
    kept = ~(pegged | ignored)
    if kept.sum() < 2:
        raise InputError(" ".join(["Fewer than two signals are left for a network.", *notes]))
    # Within a day, all are louder at some hours than at others.
    clock = Clock.of(prepared.index)
    rhythm = np.ones((len(moves), 1))
    if not is_daily(prepared.index):
        rhythm[:, 0] = cyclic_scale(np.mean(np.abs(np.nan_to_num(moves)), axis=1), clock)
    market = decompose(prepared.values[:, kept] / rhythm, choices.factors)
    count, note = market.scores.shape[1], "Took out volatility"
    if count:
        shared = np.sum(market.loadings**2, axis=2)
        share = np.mean(shared / (shared + market.scale**2))
        note += f" and {counted(count, 'common factor')} ({share:.0%} of the variance)"
    elif choices.factors == "auto":
        note += ", and found no common factor"
    notes.append(f"{note}. The network is of what is left.")
    if count > 1:
        leaders = (listed(every[kept][some[:3]]) for some in market.leaders)
        notes.append(f"The factors, by their heaviest loadings: {'; '.join(leaders)}.")
    moves = moves[:, ~ignored]
    return FullDecomposition(
        prepared.only(~ignored),
        replace(prepared.only(kept), values=market.rest, notes=[*prepared.notes, *notes]),
        market.scale * rhythm,
        market.loadings * rhythm[:, :, None],
        adjusted=np.where(pegged[~ignored], np.nan, moves / market.common[:, None]),
        moves=moves,
        rhythm=np.broadcast_to(rhythm, moves.shape),
        even=market.rest,
        periods=[()] * moves.shape[1],
        market=market,
    )


def _lam(signals: int, rows: int) -> float:
    """Over the whole run's noise, and over the faint correlation that a chain of edges leaves."""
    return 0.125 + 1.1 * math.sqrt(math.log(signals) / rows)


MARKETS = Model(
    "Markets",
    "Takes out volatility and the market.",
    _split,
    takes_out="volatility and the market as a whole",
    choices=("factors", "kinds"),
    mends=True,
    strengths=Strengths(_lam, beta=1.4, steps_down=4),
    penalty="l1",  # Ties form one by one, and a penalty on columns lets in many faint edges.
)
