"""An event in one plain sentence, with the values before and after."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from tvgl.analysis.events.event import Event

_NAMED = 3
_WHAT = {"log-return": "the return of {}", "diff": "the change in {}", "rate": "the rate of {}"}


class Signal(NamedTuple):
    name: str
    unit: str = ""
    step: str = "none"  # what its values are: "none", "diff", "log-return" or a counter's "rate"


def sentence(event: Event, signals: Sequence[Signal], until: str = "") -> str:
    """`until` is the time at which an episode ended."""
    lead, rose = signals[event.signals[0]], event.after > event.before
    names = [signals[column].name for column in event.signals]
    what = _WHAT.get(lead.step, "{}").format(lead.name)
    ending = f", until {until}" if until else ""
    if event.pair:
        pair = " and ".join(signals[column].name for column in event.pair)
        change = f"from {event.before:+.2f} to {event.after:+.2f}".replace("-", "−")
        if event.type == "tie":
            return (
                f"The tie between {pair} {_fate(event)}: their correlation went {change}{ending}."
            )
        return (
            f"The network changed, most around {_few(names)}: "
            f"the correlation of {pair} went {change}{ending}."
        )
    if event.type == "comovement":
        return (
            f"The signals moved {'more' if rose else 'less'} as one: the common factors' share of "
            f"their variance went from {event.before:.0%} to {event.after:.0%}{ending}."
        )
    before, after = _amounts(event, lead)
    if event.measure == "all":
        return (
            f"Volatility {'rose' if rose else 'fell'} across {len(names):,} of {len(signals):,} "
            f"signals, most in {lead.name}, from ±{before} to ±{after}{ending}."
        )
    others = f"; {_few(names[1:])} changed too" if names[1:] else ""
    if event.type == "level":
        subject = what.replace("the ", "The ", 1) if what != lead.name else what
        return f"{subject} {'rose' if rose else 'fell'} from {before} to {after}{ending}{others}."
    swings = "row-to-row steps" if event.measure == "steps" else "swings"
    return (
        f"The {swings} in {what} {'grew' if rose else 'shrank'} from ±{before} to ±{after}"
        f"{ending}{others}."
    )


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
    smallest = abs(values[1] - values[0]) or 1.0
    if event.type == "volatility":
        smallest = min(smallest, max(min(values), smallest / 100))
    decimals = max(0, 1 - math.floor(math.log10(smallest)))
    style = f"z,.{decimals}f" if decimals <= 6 and smallest < 1e12 else ".4g"
    return [f"{value:{style}}".replace("-", "−") + unit for value in values]
