"""The types that an option can have: how each is checked, read from text and offered in a form."""

import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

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
        if 0 <= number <= sys.float_info.max:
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
