"""The main page's address: `/?data=KEY&penalty=&window=&transform=&lam=&beta=&refine=&…`.

What the address leaves out comes from the data set's defaults, then from the rule of thumb.
The parameters that only choose what to look at, such as `t`, are read in assets/explore/address.js.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from tvgl.analysis.settings import Settings, require_choice
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.dashboard.services import Services
from tvgl.data.prepare.transforms import TRANSFORMS
from tvgl.data.windows import parse_window
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError

_LARGEST_STRENGTH = 1e12
_SWITCH = {"0": False, "false": False, "1": True, "true": True}


def read(query: Mapping[str, Any], services: Services) -> tuple[str, Settings]:
    """The data set's key and the settings that `query` asks for, with numbers for λ and β."""
    key = str(query.get("data") or services.datasets.opening_key)
    settings = parse_settings(query, services.datasets.get(key).attrs.get("defaults", {}))
    if settings.is_automatic:
        lam, beta = rule_of_thumb(services.analyses.slices(key, settings), settings.penalty)
        settings = replace(
            settings,
            lam=lam if settings.lam == "auto" else settings.lam,
            beta=beta if settings.beta == "auto" else settings.beta,
        )
    return key, settings


def parse_settings(query: Mapping[str, Any], defaults: Mapping[str, Any]) -> Settings:
    """λ and β stay "auto" where neither `query` nor `defaults` gives them."""
    usual = {name: value for name, value in defaults.items() if name in _PARSERS}
    if usual.get("penalty") == "auto":
        del usual["penalty"]
    asked = {
        name: parse(str(query[name]).strip())
        for name, parse in _PARSERS.items()
        if query.get(name) not in (None, "")
    }
    settings = Settings(**usual | asked)
    if "beta" not in asked and settings.penalty != Settings(**usual).penalty:
        return replace(settings, beta="auto")  # Each penalty has its own scale of β.
    return settings


def parameters(key: str, settings: Settings) -> dict[str, str]:
    """The query that `read` turns back into `key` and `settings`."""
    return {"data": key} | {name: _text(getattr(settings, name)) for name in _PARSERS}


def address(key: str, settings: Settings | None = None, **view: object) -> str:
    """A link to the main page. `view` may add, for one, `t`: the number of the slice to show."""
    query = parameters(key, settings) if settings else {"data": key}
    return "/?" + urlencode(query | {name: str(value) for name, value in view.items()})


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _choice(name: str, choices: Mapping[str, object]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        require_choice(name, text[:40], tuple(choices))
        return text

    return parse


def _strength(symbol: str) -> Callable[[str], float | str]:
    def parse(text: str) -> float | str:
        if text == "auto":
            return text
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value <= _LARGEST_STRENGTH:
            raise InputError(f"{symbol} must be a number from 0 to 1e12, not {text[:40]!r}.")
        return value

    return parse


def _refine(text: str) -> bool:
    if text.lower() not in _SWITCH:
        raise InputError(f"refine must be true or false, not {text[:40]!r}.")
    return _SWITCH[text.lower()]


def _detrend(text: str) -> bool | int | str:
    # "1" could be one row, but a mean over one row would leave nothing.
    return _SWITCH[text.lower()] if text.lower() in _SWITCH else parse_window(text[:40])


def _lags(text: str) -> int:
    if not re.fullmatch("[0-9]{1,4}", text):
        raise InputError(f"lags must be a whole number of rows, 0 or more, not {text[:40]!r}.")
    return int(text)


_PARSERS: dict[str, Callable[[str], Any]] = {
    "penalty": _choice("penalty", PENALTIES),
    "window": lambda text: parse_window(text[:40]),
    "transform": _choice("transform", TRANSFORMS),
    "lam": _strength("λ"),
    "beta": _strength("β"),
    "refine": _refine,
    "detrend": _detrend,
    "lags": _lags,
}
