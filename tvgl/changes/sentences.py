"""A change in one plain sentence. Its numbers are those of the table, over the rows it names."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from tvgl.changes.change import Change, Rank
from tvgl.changes.correlations import correlations
from tvgl.data.subset import format_time
from tvgl.data.table import is_daily, seconds_of, typical_step
from tvgl.models.decomposition import FullDecomposition

_NAMED = 3
_WHAT = {"log-return": "the return of {}", "diff": "the change in {}", "rate": "the rate of {}"}
_PACES = {"a second": 1, "a minute": 60, "an hour": 3_600, "a day": 86_400}


def sentence(change: Change, parts: FullDecomposition) -> str:
    readings = parts.readings
    names = [readings.names[column] for column in change.signals]
    rows = _rows(change, readings.index)
    if change.pair:
        return f"{_of_pair(change, parts, names)}{rows}."
    if change.measure == "mean correlation":
        was, now = (mean_correlation(side) for side in change.sides(readings.values, parts.columns))
        return (
            f"The signals moved {'more' if now > was else 'less'} as one: the mean size of their "
            f"correlations went from {was:.2f} to {now:.2f}{rows}."
        )
    column = change.signals[0]
    what, scale, centre = described(parts, column), readings.scale[column], readings.centre[column]
    sides = [side * scale + centre for side in change.sides(readings.values, column)]
    was, now = (_measured(change.measure, side) for side in sides)
    others = f"; {few(names[1:])} changed too" if names[1:] else ""
    if change.measure == "slope":
        return f"The trend of {what} {_turn(change, parts, sides)}{rows}{others}."
    before, after = amounts(parts, column, was, now, change.measure)
    if change.measure == "level":
        moved = "turned" if names[0] in parts.dials else "rose" if now > was else "fell"
        return (
            f"{opening(what, names[0])} {moved} from {before} to {after} on average{rows}{others}."
        )
    swings = "row-to-row steps" if change.measure == "steps" else "swings"
    told = (
        f"{swings} in {what} {'grew' if now > was else 'shrank'} from ±{before} to ±{after}{rows}"
    )
    if change.rank == Rank.SHARED:
        count = len(readings.names)
        many = "all" if len(names) == count else f"{len(names):,} of"
        among = "both" if count == 2 else f"{many} {count:,}"
        return f"Volatility {'rose' if now > was else 'fell'} in {among} signals: the {told}."
    return f"The {told}{others}."


def mean_correlation(rows: np.ndarray) -> float:
    return float(np.nanmean(np.abs(correlations(rows)[np.triu_indices(rows.shape[1], 1)])))


def _measured(measure: str, values: np.ndarray) -> float:
    if measure in ("level", "slope"):
        return float(np.nanmean(values))
    values = values[np.isfinite(values)]
    return float(np.std(np.diff(values) if measure == "steps" else values))


def _rows(change: Change, index: pd.Index) -> str:
    """Where the rows that are compared start and stop, unless the data or the episode does."""
    ending = f", until {_when(index, change.end)}" if change.end else ""
    limits = [f"from {_when(index, change.since)}"] if change.since else []
    if change.until not in (change.end, len(index)):
        limits.append(f"up to {_when(index, change.until)}")
    return f"{ending} (measured {' '.join(limits)})" if limits else ending


def _when(times: pd.Index, row: int) -> str:
    text = format_time(times[row])
    if isinstance(times, pd.DatetimeIndex):
        return text.rstrip("0") if "." in text else text
    return f"{text} s" if times.dtype.kind == "f" else f"row {text}"


def _turn(change: Change, parts: FullDecomposition, sides: list[np.ndarray]) -> str:
    index, column = parts.readings.index, change.signals[0]
    times, (pace, length) = seconds_of(index), ("a row", 1)
    if index.dtype.kind not in "iu":
        step = 86_400 if is_daily(index) else typical_step(times)
        pace, length = next((each for each in _PACES.items() if each[1] >= step), ("a day", 86_400))
    slopes = []
    for start, side in zip((change.since, change.row), sides, strict=True):
        seen = np.flatnonzero(np.isfinite(side))
        slopes.append(length * np.polyfit(times[start + seen] - times[start], side[seen], 1)[0])
    was, now = slopes
    before, after = amounts(parts, column, was, now, "slope")
    how = (
        "changed"
        if was * now >= 0
        else "turned " + ("from falling to rising" if now > 0 else "from rising to falling")
    )
    return f"{how}: from {before} to {after} {pace}"


def _of_pair(change: Change, parts: FullDecomposition, names: list[str]) -> str:
    assert change.pair is not None
    named = parts.readings.names
    pair = " and ".join(named[column] for column in change.pair)
    plain = [correlations(side)[0, 1] for side in change.sides(parts.readings.values, change.pair)]
    left, joined = ([named[column] for column in some] for some in (change.left, change.joined))
    if change.measure == "factors":
        sides_named = f"{few(left)} on one side, and {few(joined)} on the other"
        return (
            f"{sides_named}, {_relation(*plain)}: the correlation of {pair} went {_from_to(plain)}"
        )
    places = np.searchsorted(parts.columns, change.pair)
    net = [correlations(side)[0, 1] for side in change.sides(parts.scores, places)]
    basis = "their own past"
    if parts.market:
        basis = "common factors" if parts.market.scores.shape[1] else "volatility"
    went = f"went {_from_to(plain)}, or {_from_to(net)} net of {basis}"
    if change.type == "tie":
        return f"The tie between {pair} {_fate(*net)}: their correlation {went}"
    lead = f"The network changed, most around {few(names)}"
    if change.node is not None:
        moves = [
            f"{verb} {few(some)}" for verb, some in (("left", left), ("joined", joined)) if some
        ]
        lead = f"{names[0]} rewired, and {', and '.join(moves)}"
    return f"{lead}: the correlation of {pair} {went}"


def _from_to(values: list[float]) -> str:
    return f"from {values[0]:+z.2f} to {values[1]:+z.2f}".replace("-", "−")


def _relation(was: float, now: float) -> str:
    if abs(now) > abs(was) or was * now < 0:
        return "came to move together" if now > 0 else "came to move against each other"
    return "drew apart" if was > 0 else "came to move less against each other"


def _fate(was: float, now: float) -> str:
    before, after = abs(was), abs(now)
    if was * now < 0 and min(before, after) > 0.3:
        return "reversed"
    if after > before:
        return "formed" if before < after / 2 else "tightened"
    return "broke" if after < before / 2 else "loosened"


def described(parts: FullDecomposition, column: int) -> str:
    return _WHAT.get(parts.readings.steps[column], "{}").format(parts.readings.names[column])


def opening(what: str, name: str) -> str:
    """`what` at the start of a sentence. A name keeps its own case."""
    return what if what == name else what[0].upper() + what[1:]


def few(names: Iterable[str]) -> str:
    shown = list(names)
    if len(shown) > _NAMED + 1:
        shown = [*shown[:_NAMED], f"{len(shown) - _NAMED:,} others"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def amounts(
    parts: FullDecomposition, column: int, was: float, now: float, measure: str
) -> list[str]:
    """Two values of a signal, with its unit and as many digits as tell them apart."""
    name, step = parts.readings.names[column], parts.readings.steps[column]
    values, unit = [was, now], f" {parts.readings.units.get(name) or ''}".rstrip()
    if step == "log-return":
        values, unit = [100 * value for value in values], "%"
    elif step == "rate" and unit:
        unit += "/s"
    gap = abs(values[1] - values[0]) or 1.0
    if name in parts.dials and measure == "level":
        lowest, turn = parts.dials[name]
        values = [lowest + (value - lowest) % turn for value in values]
    return with_digits(values, unit, gap, swings=measure != "level")


def with_digits(
    values: list[float], unit: str, gap: float = 0.0, swings: bool = False
) -> list[str]:
    """Two numbers, with two digits of the `gap` between them."""
    gap, texts = gap or abs(values[1] - values[0]) or 1.0, []
    for value in values:
        # A small swing beside a large one keeps its own two digits, unless it is as good as none.
        finest = min(gap, abs(value)) if swings and abs(value) > gap / 1e4 else gap
        decimals = max(0, 1 - math.floor(math.log10(finest)))
        style = f"z,.{decimals}f" if decimals <= 6 and finest < 1e12 else ".4g"
        texts.append(f"{value:{style}}".replace("-", "−") + unit)
    return texts
