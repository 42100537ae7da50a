"""Whose change a change of network is: one pair's, one signal's, or everyone's."""

import math

import numpy as np

from tvgl.changes.change import Change, Rank
from tvgl.changes.correlations import correlations, fisher
from tvgl.changes.scores.tie import SMALLEST_CHANGE
from tvgl.data.prepare.ranks import quantile

_MOSTLY = 2 / 3  # of a change, makes it that pair's or that signal's
_NAMED = 0.3  # of the leader's part in the change


def describe_rewiring(
    rows: np.ndarray, columns: np.ndarray, since: int, row: int, until: int, node: int | None
) -> Change | None:
    """`rows` are those of the signals `columns`, and `node` the one that was tested, if any."""
    was, now = (correlations(side) for side in (rows[since:row], rows[row:until]))
    # A pair that one side does not show has not changed.
    unseen = np.isnan(was + now)
    was[unseen] = now[unseen] = 0.0
    signals, variance = len(was), 1 / (row - since) + 1 / (until - row)
    # Partial correlations, since one signal's new edges move the plain ones of all its neighbours.
    ridge = signals / min(row - since, until - row)
    direct = fisher(_partial(now, ridge)) - fisher(_partial(was, ridge))
    np.fill_diagonal(direct, 0.0)
    squares = direct**2
    squares /= min(variance, quantile(squares.ravel(), 0.5) / 0.455 + 1e-12 if signals > 20 else 1)
    excess = np.maximum(squares - 2 * math.log(signals), 0.0) + 1e-6 * squares + 1e-30
    parts = excess.sum(axis=1, dtype=float)
    lead = int(parts.argmax()) if node is None else node
    partners = np.argsort(-excess[lead])
    partners = partners[: np.count_nonzero(excess[lead] >= _NAMED**2 * excess[lead].max())]
    plain = np.abs(fisher(now[lead]) - fisher(was[lead]))
    other = int(partners[plain[partners].argmax()])
    if abs(now[lead, other] - was[lead, other]) < SMALLEST_CHANGE:
        return None
    whole = parts.sum() / 2 if node is None else parts[lead]
    is_pair = excess[lead].max() > _MOSTLY * whole
    is_node = not is_pair and parts[lead] > _MOSTLY * whole and parts[lead] >= parts[partners].max()
    if node is None:
        rank = Rank.SIDE_EFFECT if is_pair else Rank.NETWORK
    else:
        rank = Rank.NODE if is_node else Rank.SIDE_EFFECT
    named = [lead, *partners.tolist()]
    if node is None and not (is_pair or is_node):
        involved = np.count_nonzero(parts >= _NAMED * parts.max())
        named = np.argsort(-parts)[: max(2, involved)].tolist()
    stronger = np.abs(now[lead, partners]) > np.abs(was[lead, partners])
    return Change(
        "network",
        "correlation",
        since,
        row,
        until,
        tuple(columns[named].tolist()),
        # The largest of many changes is larger than it really is, by about so much.
        max(float(plain[other]) - math.sqrt(variance * math.log(signals)), SMALLEST_CHANGE),
        rank,
        node=int(columns[lead]) if is_node else None,
        left=tuple(columns[partners[~stronger]].tolist()),
        joined=tuple(columns[partners[stronger]].tolist()),
        pair=(int(columns[lead]), int(columns[other])),
    )


def _partial(correlation: np.ndarray, ridge: float) -> np.ndarray:
    from scipy.linalg import get_lapack_funcs  # slow to import

    ridged = correlation.copy()
    np.fill_diagonal(ridged, 1 + ridge + 1e-3)
    factorise, invert = get_lapack_funcs(("potrf", "potri"), [ridged])
    factor, failed = factorise(ridged.T)  # Pairs that were seen on different rows can disagree.
    upper = np.triu(np.linalg.inv(ridged)) if failed else invert(factor, overwrite_c=True)[0]
    scale = np.abs(np.diag(upper)) ** -0.5
    upper *= -scale * scale[:, None]
    return upper + upper.T  # Its diagonal means nothing.
