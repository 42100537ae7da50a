"""The main page's address, which describes an analysis: `/?data=KEY`, its settings, and its view.

The key stands for the data as it was read, with its marks and groups. A setting that the address
leaves out comes from the data set's defaults, then from the rule of thumb. All other parameters
are the view, which is passed on whole: assets/core/address.mjs alone lists them.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

import pandas as pd

from tvgl.analysis.option_types import require_choice
from tvgl.analysis.settings import ABSENT, OPENING, OPTIONS, Settings
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.dashboard.services import Services
from tvgl.dashboard.store.searches import subject_key
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError
from tvgl.io.view import View
from tvgl.models import MODELS

ADDRESSED = {name: option for name, option in OPTIONS.items() if option.section}
_SYMBOLS = {"lam": "λ", "beta": "β"}
_LARGEST_STRENGTH = 1e12
# The parameters of the view that hold numbers of slices, of signals, or of what was found.
_BY_SLICE = ("t", "pins", "spike")
_BY_SIGNAL = ("node", "edge", "signal", "folded")
_BY_FINDING = ("event", "regime", "runs")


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
        name: option.parse(_SYMBOLS.get(name, name), query[name] if query[name] != "" else "auto")
        for name, option in ADDRESSED.items()
        # An empty box must be able to undo what a saved analysis has set.
        if query.get(name) is not None and (query[name] != "" or option.absent is None)
    }
    for name, symbol in _SYMBOLS.items():
        if asked.get(name, "auto") != "auto" and asked[name] > _LARGEST_STRENGTH:
            raise InputError(f"{symbol} must be a number from 0 to 1e12, not {asked[name]:g}.")
    # The page names the fit beside the time. Releases that named only the time had no guided one.
    opening: dict[str, Any] = OPENING | ({"refine": False} if "t" in query else {})
    # A λ or β was set under the options of its day, so a newer option must not change it.
    if (usual.keys() | asked.keys()) & _SYMBOLS.keys():
        opening |= ABSENT | {"refine": False}
    settings = Settings(**opening | usual).changed(asked)
    require_choice("penalty", settings.penalty, tuple(PENALTIES))  # Choosing one takes too long.
    return settings


def parameters(key: str, settings: Settings) -> dict[str, str]:
    """The query that `read` turns back into `key` and `settings`."""
    texts = {name: each.type.text(getattr(settings, name)) for name, each in ADDRESSED.items()}
    return {"data": key} | texts


def address(key: str, settings: Settings | None = None, **view: object) -> str:
    """A link to the main page. `view` may add, for one, `t`: the number of the slice to show."""
    query = parameters(key, settings) if settings else {"data": key}
    return "/?" + urlencode(query | view, safe=",")


def query_of(search: str) -> dict[str, str]:
    return dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))


def view_of(query: Mapping[str, Any]) -> View:
    return View((k, str(v)) for k, v in query.items() if k != "data" and k not in OPTIONS)


def carried_view(
    query: Mapping[str, Any], key: str, settings: Settings, services: Services
) -> View:
    """The view of `query`, for an analysis that grew out of it: tuned, read again, or streamed."""
    view, renumbered = view_of(query), {}
    stale = {*_BY_SLICE, *_BY_SIGNAL, *_BY_FINDING}
    with suppress(InputError, TypeError):  # One has no slices, or their times do not compare.
        shown = read(query, services)
        old, new = services.analyses.slices(*shown), services.analyses.slices(key, settings)
        stale -= set(_BY_SIGNAL if old.names == new.names else ())
        stale -= set(_BY_FINDING if subject_key(*shown) == subject_key(key, settings) else ())
        renumbered = {
            name: ",".join(str(slice_at(new.times, old.times[t])) for t in numbers)
            for name in _BY_SLICE
            if (numbers := [t for t in view.numbers(name) if t < len(old.times)])
        }
    return View({name: text for name, text in view.items() if name not in stale} | renumbered)


def slice_at(times: pd.Index, time: Any) -> int:
    return max(int((times <= time).sum()) - 1, 0)


def as_saved(key: str, services: Services, **more: str) -> str:
    """A link to a data set; to a saved analysis, with the view and the reference that it holds."""
    view = View()
    if saved := services.datasets.saved_result(key):
        view = view_of(View.of(saved))
        if saved.reference is not None:
            view["reference"] = services.datasets.add(saved.reference)
    return "/?" + urlencode({"data": key} | view | more, safe=",")
