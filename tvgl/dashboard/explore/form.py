"""What the settings on the left of the main page show: their values, options and ranges."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import pandas as pd

from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.settings import OPTIONS, Settings
from tvgl.analysis.tuning.rule_of_thumb import Range, rule_of_thumb, slider_ranges
from tvgl.dashboard import fields, url
from tvgl.dashboard.components import options
from tvgl.dashboard.questions import Question
from tvgl.dashboard.services import services
from tvgl.dashboard.store.datasets import base
from tvgl.data.prepare.transforms import TRANSFORMS
from tvgl.data.runs import run_names
from tvgl.data.slices import Slices
from tvgl.data.windows import Window, describe_window, window_choices
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError
from tvgl.figures.summary import preparation
from tvgl.models import MODELS

_PINNED = ("model", "penalty", "refine")
_MODEL_RESETS = {"model": (*OPTIONS["model"].resets, "penalty")}  # Each opens with its own.
_SLIDER_STEP = 0.05  # In powers of ten: about 12% a step.
_LENIENCE = 8  # With its bar so much lower, a guided fit lets in most pairs and some forty changes.


def early_form(tab: str, question: Question) -> dict[str, Any]:
    """The form while there is no result: a slow or refused solve is when it is needed most."""
    key = str(question["query"].get("data") or services().datasets.opening_key)
    table = services().datasets.get(key)
    settings, slices = url.parse_settings(question["query"], table.attrs.get("defaults", {})), None
    with suppress(InputError):
        _, settings = url.read(question["query"], services())
        slices = services().analyses.slices(key, settings)
    return shown_form(key, settings, slices)


def shown_form(key: str, settings: Settings, slices: Slices | None) -> dict[str, Any]:
    table, known = services().datasets.get(key), services().jobs.results
    # Listing them takes a pass over the rows.
    windows = known.get_or_make(("windows", base(key)), lambda: dict(window_choices(table)))
    return form(key, settings, table, slices, windows)


def form(
    key: str,
    settings: Settings,
    table: pd.DataFrame,
    slices: Slices | None,
    windows: Iterable[Window] = (),
) -> dict[str, Any]:
    choices = {name: fields.offered(name, settings) for name in url.ADDRESSED if name != "window"}
    choices["window"] = fields.windows(windows, settings.window)
    choices["data"] = fields.dataset_titles(key, table)
    choices["run"] = fields.runs(table)
    unused = _unused(settings, table, slices)
    signals = [] if "kinds" in unused else list(table.columns)
    choices["kind-signal"] = _signal_labels(signals, slices)
    reasons = _say_what_auto_chose(choices, settings, slices) if slices else {}
    query = url.parameters(key, settings)
    return {
        "query": query,
        "reasons": reasons,
        # An address that gives λ or β leaves these at their oldest meaning, unless it names them.
        "pinned": {name: query[name] for name in _PINNED},
        "unused": unused,
        "kinds": {"signals": signals, "told": list((settings.kinds or {}).items())},
        "resets": {name: each.resets for name, each in OPTIONS.items()} | _MODEL_RESETS,
        "choices": {name: options(labels) for name, labels in choices.items() if labels},
        "sliders": _sliders(key, settings, slices) if slices else {},
        "preparation": preparation(settings),
    }


def _unused(settings: Settings, table: pd.DataFrame, slices: Slices | None) -> list[str]:
    """The options that are not set, and would do nothing with this table and model."""
    model = MODELS.get(slices.model if slices else settings.model)
    idle = {name for each in MODELS.values() for name in each.choices} if model else set()
    idle -= set(model.choices if model else ())
    idle |= set() if len(run_names(table)) > 1 else {"run"}
    return sorted(name for name in idle if getattr(settings, name) == getattr(Settings, name))


def _signal_labels(signals: list[str], slices: Slices | None) -> dict[str, str]:
    """By their numbers, with those that are in no network first: they are the likeliest choice."""
    used = set(slices.names if slices else signals)
    ranked = sorted(enumerate(signals), key=lambda item: item[1] in used)
    return {str(n): name if name in used else f"{name} (set aside)" for n, name in ranked}


def _say_what_auto_chose(
    choices: dict[str, dict[str, str]], settings: Settings, slices: Slices
) -> dict[str, str]:
    """Rewords each menu's "auto" that is in use, and returns the reasons that are known."""
    chosen = {
        "window": describe_window(slices.window),
        "model": MODELS[slices.model].title,
        "transform": TRANSFORMS[slices.transform] if slices.transform != "auto" else "by signal",
        "factors": str(slices.backdrop.loadings.shape[-1]) if slices.backdrop else "0",
    }
    for name, words in chosen.items():
        if getattr(settings, name) == "auto" and name in choices:
            choices[name]["auto"] = f"Auto: {words[0].lower()}{words[1:]}"
    note = next((note for note in slices.notes if note.startswith("Chose the model")), None)
    hint = MODELS[slices.model].hint
    return {"model": f"Because{note.partition(', because')[2]} {hint}"} if note else {}


def _sliders(key: str, settings: Settings, slices: Slices) -> dict[str, dict[str, Any]]:
    """The properties of the two sliders, whose values are powers of ten."""
    evidence = services().analyses.evidence(key, settings) if settings.refine else None
    if evidence and PENALTIES[settings.penalty].is_norm:
        lams, betas = _guided_ranges(evidence, *rule_of_thumb(slices, settings.penalty))
    else:
        lams, betas = slider_ranges(slices, settings.penalty)
    return {
        "lam": _slider(*lams, float(settings.lam)),
        "beta": _slider(*betas, float(settings.beta)),
    }


def _guided_ranges(evidence: Evidence, lam: float, beta: float) -> tuple[Range, Range]:
    """From well into the unconfirmed to just past the strongest edge, and the strongest change."""
    edge = max(float(evidence.strengths.max()), 1.0)
    change = max([1.0, *(cut.strength for cut in evidence.cuts)])
    return (lam / _LENIENCE, 1.05 * lam * edge), (beta / _LENIENCE, 1.05 * beta * change)


def _slider(lowest: float, highest: float, value: float) -> dict[str, Any]:
    ends = [math.log10(end) for end in (lowest, highest, value) if end > 0]
    low = round(math.floor(min(ends) / _SLIDER_STEP) * _SLIDER_STEP, 2)
    high = round(math.ceil(max(ends) / _SLIDER_STEP) * _SLIDER_STEP, 2)
    powers = range(math.ceil(low), math.floor(high) + 1, 1 + int(high - low) // 6)
    marks = {str(power): f"{10.0**power:g}" for power in powers}
    return {"min": low, "max": high, "step": _SLIDER_STEP, "marks": marks}
