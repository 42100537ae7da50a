"""An event in one plain sentence, with the values before and after."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from tvgl.analysis.events.event import Event
from tvgl.data.subset import format_time

_NAMED = 3
_WHAT = {"log-return": "the return of {}", "diff": "the change in {}", "rate": "the rate of {}"}
_BASIS = {"rest": "net of common factors, ", "moves": "from row to row, "}


class Signal(NamedTuple):
    name: str
    unit: str = ""
    step: str = "none"  # what its values are: "none", "diff", "log-return" or a counter's "rate"
    dial: tuple[float, float] | None = None  # of an angle that wraps: its lowest value and a turn


def sentence(event: Event, signals: Sequence[Signal], times: pd.Index) -> str:
    lead, rose = signals[event.signals[0]], event.after > event.before
    names = [signals[column].name for column in event.signals]
    what = _WHAT.get(lead.step, "{}").format(lead.name)
    ending = f", until {_when(times, event.end)}" if event.end else ""
    if event.pair:
        pair = " and ".join(signals[column].name for column in event.pair)
        change = f"went from {event.before:+z.2f} to {event.after:+z.2f}".replace("-", "−")
        basis = _BASIS.get(event.measure, "")
        if event.type == "tie":
            return (
                f"The tie between {pair} {_fate(event)}: {basis}their correlation {change}{ending}."
            )
        return (
            f"The network changed, most around {_few(names)}: "
            f"{basis}the correlation of {pair} {change}{ending}."
        )
    if event.type == "comovement":
        return (
            f"The signals moved {'more' if rose else 'less'} as one: the common factors' share of "
            f"their variance went from {event.before:.0%} to {event.after:.0%}{ending}."
        )
    before, after = _amounts(event, lead)
    others = f"; {_few(names[1:])} changed too" if names[1:] else ""
    if event.type == "level":
        subject = what.replace("the ", "The ", 1) if what != lead.name else what
        moved = "turned" if lead.dial else "rose" if rose else "fell"
        return f"{subject} {moved} from {before} to {after} on average{ending}{others}."
    swings = "row-to-row steps" if event.measure == "steps" else "swings"
    change = f"{swings} in {what} {'grew' if rose else 'shrank'} from ±{before} to ±{after}{ending}"
    if event.shared and names[1:]:
        many = "all" if len(names) == len(signals) else f"{len(names):,} of"
        among = "both" if len(signals) == 2 else f"{many} {len(signals):,}"
        return f"Volatility {'rose' if rose else 'fell'} in {among} signals: the {change}."
    return f"The {change}{others}."


def _when(times: pd.Index, row: int) -> str:
    text = format_time(times[row])
    if isinstance(times, pd.DatetimeIndex):
        return text.rstrip("0") if "." in text else text
    return f"{text} s" if times.dtype.kind == "f" else f"row {text}"


def _fate(event: Event) -> str:
    before, after = abs(event.before), abs(event.after)
    if event.before * event.after < 0 and min(before, after) > 0.3:
        return "reversed"
    if after > before:
        return "formed" if before < after / 2 else "tightened"
    return "broke" if after < before / 2 else "loosened"


def _few(names: list[str]) -> str:
    if len(names) > _NAMED + 1:
        names = [*names[:_NAMED], f"{len(names) - _NAMED:,} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _amounts(event: Event, signal: Signal) -> list[str]:
    """Before and after, with as many digits as tell them apart."""
    values, unit = [event.before, event.after], f" {signal.unit}" if signal.unit else ""
    if signal.step == "log-return":
        values, unit = [100 * value for value in values], "%"
    elif signal.step == "rate" and unit:
        unit += "/s"
    gap = abs(values[1] - values[0]) or 1.0
    if signal.dial and event.type == "level":
        lowest, turn = signal.dial
        values = [lowest + (value - lowest) % turn for value in values]
    texts = []
    for value in values:
        # A small swing beside a large one keeps its own two digits, unless it is as good as none.
        finest = min(gap, value) if event.type == "volatility" and value > gap / 1e4 else gap
        decimals = max(0, 1 - math.floor(math.log10(finest)))
        style = f"z,.{decimals}f" if decimals <= 6 and finest < 1e12 else ".4g"
        texts.append(f"{value:{style}}".replace("-", "−") + unit)
    return texts
