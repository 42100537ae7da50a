"""The main page's address: `/?data=KEY`, and a parameter for each option.

What the address leaves out comes from the data set's defaults, then from the rule of thumb.
The parameters that only choose what to look at, such as `t`, are read by the browser.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from tvgl.analysis.option_types import require_choice
from tvgl.analysis.settings import ABSENT, OPENING, OPTIONS, Settings
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.dashboard.services import Services
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError
from tvgl.models import MODELS

ADDRESSED = {name: option for name, option in OPTIONS.items() if option.section}
_SYMBOLS = {"lam": "λ", "beta": "β"}
_LARGEST_STRENGTH = 1e12


def read(query: Mapping[str, Any], services: Services) -> tuple[str, Settings]:
    """The data set's key and the settings that `query` asks for, with numbers for λ and β."""
    key = str(query.get("data") or services.datasets.opening_key)
    defaults = services.datasets.get(key).attrs.get("defaults", {})
    settings = parse_settings(query, defaults)
    if settings.is_automatic:
        slices = services.analyses.slices(key, settings)
        if not any(query.get(name) or defaults.get(name) for name in ("penalty", *_SYMBOLS)):
            settings = replace(settings, penalty=MODELS[slices.model].penalty)
        lam, beta = rule_of_thumb(slices, settings.penalty)
        settings = replace(
            settings,
            lam=lam if settings.lam == "auto" else settings.lam,
            beta=beta if settings.beta == "auto" else settings.beta,
        )
    return key, settings


def parse_settings(query: Mapping[str, Any], defaults: Mapping[str, Any]) -> Settings:
    """λ and β stay "auto" where neither `query` nor `defaults` gives them."""
    usual = {name: value for name, value in defaults.items() if name in ADDRESSED}
    if usual.get("penalty") == "auto":
        del usual["penalty"]
    asked = {
        name: option.parse(_SYMBOLS.get(name, name), query[name])
        for name, option in ADDRESSED.items()
        if query.get(name) not in (None, "")
    }
    for name, symbol in _SYMBOLS.items():
        if asked.get(name, "auto") != "auto" and asked[name] > _LARGEST_STRENGTH:
            raise InputError(f"{symbol} must be a number from 0 to 1e12, not {asked[name]:g}.")
    # The page names the fit beside the time. Releases that named only the time had no guided one.
    opening: dict[str, Any] = OPENING | ({"refine": False} if "t" in query else {})
    settings = Settings(**opening | _as_written(usual)).changed(_as_written(asked))
    require_choice("penalty", settings.penalty, tuple(PENALTIES))  # Choosing one takes too long.
    return settings


def _as_written(values: dict[str, Any]) -> dict[str, Any]:
    """A λ or β was set under the options of its day, so a newer option must not change it."""
    return ABSENT | {"refine": False} | values if values.keys() & _SYMBOLS.keys() else values


def parameters(key: str, settings: Settings) -> dict[str, str]:
    """The query that `read` turns back into `key` and `settings`."""
    texts = {name: each.type.text(getattr(settings, name)) for name, each in ADDRESSED.items()}
    return {"data": key} | texts


def address(key: str, settings: Settings | None = None, **view: object) -> str:
    """A link to the main page. `view` may add, for one, `t`: the number of the slice to show."""
    query = parameters(key, settings) if settings else {"data": key}
    return "/?" + urlencode({name: text for name, text in (query | view).items() if text != ""})


def as_saved(key: str, services: Services) -> str:
    """A link to a saved analysis, with the time cursor and the view that it was saved in."""
    view = parse_qsl(services.datasets.get(key).attrs.get("view", ""))
    return "/?" + urlencode([("data", key), *(pair for pair in view if pair[0] != "data")])
