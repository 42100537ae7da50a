"""The types that an option can have: how each is checked, read from text and offered in a form."""

import csv
import json
import math
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.prepare.moving_mean import parse_span
from tvgl.data.windows import describe_window, parse_window
from tvgl.errors import InputError

_SWITCH = {"0": False, "false": False, "off": False, "1": True, "true": True}


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r:.42}. Choose one of: {', '.join(choices)}.")


def require_whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r:.42}.")
    return int(value)


class OptionType:
    """Values are plain and hashable, so that equal settings hash, print and save alike."""

    metavar = "X"
    usage = ""  # How to write it after a flag.

    def check(self, name: str, value: Any) -> Any:
        """`value` in its plain form, from Python or from JSON, or an InputError."""
        raise NotImplementedError

    def read(self, text: str) -> Any:
        """What a flag or an address means, still to be checked."""
        return int(text) if re.fullmatch("[0-9]{1,12}", text) else text

    def text(self, value: Any) -> str:
        """The reverse of `read`. An address leaves out what is empty."""
        return "" if value is None else str(value).lower() if type(value) is bool else str(value)

    def offered(self, value: Any) -> dict[str, str]:
        """A menu's labels by text, which include `value`. With none, the value is typed in."""
        return {}


@dataclass
class Choice(OptionType):
    labels: Callable[[], Mapping[str, str]]  # Called each time, as a table may grow.
    unlisted: tuple[str, ...] = ()  # Valid, but in no menu.
    metavar = "NAME"

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.labels(), *self.unlisted)

    def check(self, name: str, value: Any) -> str:
        require_choice(name, value, self.names)
        return str(value)

    def offered(self, value: Any) -> dict[str, str]:
        return dict(self.labels())


class Switch(OptionType):
    def check(self, name: str, value: Any) -> Any:
        if not isinstance(value, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {value!r:.42}.")
        return bool(value)

    def read(self, text: str) -> Any:
        return _SWITCH.get(text.lower(), text)


@dataclass
class Count(OptionType):
    """A whole number from 0, or "auto" if that is among the `usual` ones."""

    usual: tuple[int | str, ...]
    describe: Callable[[Any], str] = str
    metavar = "K"

    def check(self, name: str, value: Any) -> int | str:
        is_auto = isinstance(value, str) and value in self.usual
        return value if is_auto else require_whole(name, value, 0)

    def offered(self, value: Any) -> dict[str, str]:
        counts = (*self.usual, value)
        return {str(n): "Automatic" if n == "auto" else self.describe(n) for n in counts}


class Strength(OptionType):
    def check(self, name: str, value: Any) -> float | str:
        if isinstance(value, str) and value == "auto":
            return value
        number: Any = value if isinstance(value, Real) and not isinstance(value, bool) else -1
        # An integer may be too large for a float, and the largest float is for a float32.
        if 0 <= number < (sys.float_info.max if isinstance(number, Integral) else math.inf):
            return float(value)
        raise InputError(
            f'{name} must be a number: "auto" or any finite number from 0, not {value!r:.42}.'
        )

    def read(self, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            return text


class Period(OptionType):
    """A number of rows, or a length of time."""

    metavar = "W"
    usage = "Rows, or a period such as 1s, W or M."

    def check(self, name: str, value: Any) -> int | str:
        return parse_window(value[:40] if isinstance(value, str) else value)

    def offered(self, value: Any) -> dict[str, str]:
        return {str(value): describe_window(value)}


class Span(Switch):
    """Off, on, or on over a given period. "1" is on: a mean over one row would leave nothing."""

    metavar = "SPAN"
    usage = "Removes it, over so many rows or such a period if given; or off."

    def check(self, name: str, value: Any) -> bool | int | str:
        if isinstance(value, bool | np.bool_):
            return bool(value)
        return parse_span(value[:40] if isinstance(value, str) else value)

    def offered(self, value: Any) -> dict[str, str]:
        own = {} if type(value) is bool else {str(value): f"Remove, over {describe_window(value)}"}
        return {"false": "Keep", "true": "Remove"} | own


class Label(OptionType):
    """A name or number that the data gives to something, or None. It is kept as text."""

    metavar = "NAME"

    def check(self, name: str, value: Any) -> str | None:
        if isinstance(value, Real) and not isinstance(value, bool):
            return f"{value:.17g}" if float(value).is_integer() else str(value)
        if value is not None and not isinstance(value, str):
            raise InputError(f"{name} must be a name or a number, not {value!r:.42}.")
        return value or None

    def read(self, text: str) -> Any:
        return text


class _Hashable(dict[str, str]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))


class BySignal(Choice):
    """A choice for each of some signals, or None: `{"odometer": "level"}`, or `odometer=level`."""

    metavar = "SIGNAL=NAME,..."

    def check(self, name: str, value: Any) -> Any:
        if value is not None and not isinstance(value, Mapping):
            raise InputError(f"{name} must pair signals with choices, as in speed={self.names[0]}.")
        chosen = {str(key): Choice.check(self, name, each) for key, each in (value or {}).items()}
        return _Hashable(sorted(chosen.items())) or None

    def read(self, text: str) -> Any:
        items = next(csv.reader([" ".join(text.splitlines())[:100_000]], skipinitialspace=True))
        pairs = [item.rpartition("=") for item in items]
        if not all(signal for signal, _, _ in pairs):
            return text
        return {signal.strip(): choice.strip() for signal, _, choice in pairs}

    def text(self, value: Any) -> str:
        items = [
            f"{signal}={choice}".replace('"', '""') for signal, choice in (value or {}).items()
        ]
        return ",".join(f'"{item}"' if re.search('[,"]', item) else item for item in items)

    def offered(self, value: Any) -> dict[str, str]:
        return {}


class PairWeights(OptionType):
    """A weight from 0 to infinity for each of some pairs of signals, or None.

    It takes `{(a, b): weight}` or a square DataFrame, and keeps sorted `(a, b, weight)` triples.
    JSON has no infinity, so that is kept as "inf": read a weight with `float`.
    """

    metavar = "JSON"
    usage = 'Such as [["a", "b", 0.5], ["a", "c", "inf"]].'

    def check(self, name: str, value: Any) -> Any:
        if isinstance(value, pd.DataFrame):
            value = {(a, b): w for a, row in value.iterrows() for b, w in row.dropna().items()}
        weights: dict[tuple[str, ...], float] = {}
        try:
            if isinstance(value, np.ndarray):  # It has no names.
                raise TypeError
            if isinstance(value, Mapping):
                value = [(*pair, w) if isinstance(pair, tuple) else () for pair, w in value.items()]
            for first, second, weight in () if value is None else value:
                pair = tuple(sorted((str(first), str(second))))
                if not weights.setdefault(pair, float(weight)) == float(weight) >= 0:
                    raise ValueError
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{name} must give one weight, 0 or more, to each pair that it names, as in "
                '{("a", "b"): 0.5}, or be a symmetric DataFrame with the signals on both axes.'
            ) from None
        kept = [(*pair, w if np.isfinite(w) else "inf") for pair, w in sorted(weights.items())]
        return tuple(triple for triple in kept if triple[0] != triple[1]) or None

    def read(self, text: str) -> Any:
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text

    def text(self, value: Any) -> str:
        return json.dumps(value, separators=(",", ":")) if value else ""
