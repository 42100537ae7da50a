"""The model for markets: the network of what volatility and common factors leave."""

import math
from dataclasses import replace

import numpy as np

from tvgl.data.prepare.rows import Prepared
from tvgl.data.wording import counted
from tvgl.models.base import Choices, Model, Parts, Strengths
from tvgl.models.markets.decomposition import decompose


def _split(prepared: Prepared, choices: Choices) -> Parts:
    market = decompose(prepared.values, choices.factors)
    count, note = market.scores.shape[1], "Took out volatility"
    if count:
        shared = np.sum(market.loadings**2, axis=2)
        share = np.mean(shared / (shared + market.scale**2))
        note += f" and {counted(count, 'common factor')} ({share:.0%} of the variance)"
    elif choices.factors == "auto":
        note += ", and found no common factor"
    notes = [*prepared.notes, f"{note}. The network is of what is left."]
    rest = replace(prepared, values=market.rest, notes=notes)
    return Parts(rest, market.scale, market.loadings)


def _lam(signals: int, rows: int) -> float:
    """Over the whole run's noise, and over the faint correlation that a chain of edges leaves."""
    return 0.125 + 1.1 * math.sqrt(math.log(signals) / rows)


MARKETS = Model(
    "Markets",
    "Takes out volatility and the market.",
    _split,
    takes_out="volatility and the market as a whole",
    choices=("factors",),
    mends=True,
    strengths=Strengths(_lam, beta=1.4, steps_down=4),
    penalty="l1",  # Ties form one by one, and a penalty on columns lets in many faint edges.
)
