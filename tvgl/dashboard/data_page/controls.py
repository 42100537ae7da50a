"""One control for each assumption. Left alone, a control shows what was assumed."""

from typing import Any

import pandas as pd
from dash import dcc

from tvgl.dashboard.components import box, dropdown, field, options
from tvgl.dashboard.data_page.drafts import Draft
from tvgl.dashboard.data_page.reading import SEPARATORS
from tvgl.dashboard.data_page.requests import NONE, name_of
from tvgl.data.prepare.transforms import TRANSFORMS
from tvgl.data.reader.encoding import CODE_PAGES
from tvgl.data.reader.overrides import COMBINATIONS, DATE_ORDERS, TIME_UNITS
from tvgl.data.subset import format_time
from tvgl.data.wording import counted

AUTOMATIC = ""
# Name: (label, explanation).
CONTROLS = {
    "signals": ("Signals", "The columns to analyse."),
    "start": ("From", "The first time to keep."),
    "end": ("To", "The last time to keep."),
    "transform": ("Transform", "Prices need returns; sensors do not."),
    "time": ("Time column", "What puts the rows in order."),
    "date_order": ("Date order", "How to read 01/02/2024."),
    "time_unit": ("Time unit", "What the time column counts."),
    "missing": ("Missing code", "Numbers that mean no value, or none."),
    "name_column": ("Signal names", "In the header, or in a column."),
    "value": ("Value field", "Which number is the signal."),
    "decimal": ("Decimal mark", "How to read 1,234."),
    "separator": ("Separator", "The mark between cells."),
    "encoding": ("Encoding", "Change it if names look wrong."),
    "sheet": ("Sheet", "The workbook's sheet to read."),
    "combine": ("Files", "End to end, overlapping ones are runs."),
    "dbc": ("Buses", "Which DBC describes which bus."),
}
TYPED = ("start", "end", "missing")
SEVERAL = ("signals", "dbc")
_DECIMALS = {".": "point", ",": "comma"}
_ENCODINGS = {page: page for page in ("utf-8", *CODE_PAGES, "koi8-r", "mac-roman", "cp850")}

Props = dict[str, dict[str, Any]]  # of each control that applies
Menu = tuple[object, dict[str, str]]  # what was assumed, and what else may be chosen


def control_id(name: str) -> str:
    return f"data-{name.replace('_', '-')}"


def fields() -> list[Any]:
    return [
        box(field(label, _control(name), hint), id=f"{control_id(name)}-field", hidden=True)
        for name, (label, hint) in CONTROLS.items()
    ]


def chosen(values: list[Any], typed: dict[str, str]) -> dict[str, Any]:
    """The controls that the user has set. `typed` has, by id, text that Dash has yet to report."""
    choices = dict(zip(CONTROLS, values, strict=True))
    choices |= {name: typed.get(control_id(name), choices[name] or "").strip() for name in TYPED}
    return {name: value for name, value in choices.items() if value}


def describe(draft: Draft, choices: dict[str, Any], from_file: bool) -> Props:
    whole, labels = draft.whole, draft.whole.attrs.get("labels", {})
    signals = {name: f"{name} {labels.get(name, '')}".strip() for name in whole}
    props = {
        "signals": _several(signals, f"All {whole.shape[1]:,}"),
        "start": {"placeholder": format_time(whole.index[0])},
        "end": {"placeholder": format_time(whole.index[-1])},
    }
    transforms = {name: words for name, words in TRANSFORMS.items() if name != "auto"}
    transform = transforms.get(draft.transform, "by signal")
    menus: dict[str, Menu] = {"transform": (transform[0].lower() + transform[1:], transforms)}
    if from_file:
        found = whole.attrs["reading"]
        menus |= _reading_menus(found, {*choices, *["date_order"] * ("refusal" in whole.attrs)})
        codes = " ".join(f"{code:g}" for code in found["missing"])
        props["missing"] = {"placeholder": codes or NONE}
        if "databases" in whole.attrs and (len(found.get("buses", [])) > 1 or "dbc" in choices):
            props |= ties(whole, choices)
    for name, (assumed, others) in menus.items():
        words = f"Automatic: {assumed}" if assumed and name not in choices else "Automatic"
        props[name] = {"options": options({AUTOMATIC: words} | others)}
    return props


def _reading_menus(found: dict[str, Any], wanted: set[str]) -> dict[str, Menu]:
    """Those for which the reader had a choice to make, and those that are `wanted` anyway."""
    columns = _by_value({name: name for name in found["columns"]})
    time = " + ".join(found["time"]) or ("the file's own" if "own_time" in found else "row number")
    menus: dict[str, Menu] = {
        "time": (time, {NONE: "Row number"} | columns),
        "name_column": (found.get("name_column", "header"), {NONE: "The header"} | columns),
    }
    worded = {"date_order": DATE_ORDERS, "combine": COMBINATIONS, "decimal": _DECIMALS}
    for name, words in worded.items():
        if name in found or (name == "date_order" and name in wanted):
            menus[name] = words.get(found.get(name, "")), _capitalised(words)
    meaning = found.get("time_as", "").removeprefix("epoch ").removesuffix(" (UTC)")
    if meaning in (*TIME_UNITS.values(), "a count") or "time_unit" in wanted:
        menus["time_unit"] = meaning, _capitalised(TIME_UNITS)
    if "separator" in found:
        named = {mark: name for name, mark in SEPARATORS.items()}.get(found["separator"])
        menus["separator"] = named, {name: name.capitalize() for name in SEPARATORS}
    for name in ("value", "sheet"):
        if len(others := found.get(f"{name}s", [])) > 1 or name in wanted:
            menus[name] = found.get(name), _by_value({each: each for each in others})
    if found.get("encoding", "utf-8") != "utf-8" or "encoding" in wanted:
        menus["encoding"] = found["encoding"], _ENCODINGS
    return menus


def offered(offer: pd.DataFrame) -> Props:
    """The control for signals that are chosen before they are loaded."""
    labels = {}
    for name, unit, samples in offer.itertuples(index=False):
        details = ", ".join(filter(None, [unit, samples and counted(samples, "sample")]))
        labels[name] = f"{name} ({details})" if details else name
    return {"signals": _several(labels, f"Choose from {len(labels):,}")}


def ties(table: pd.DataFrame, choices: dict[str, Any]) -> Props:
    """The control that ties each DBC to a bus."""
    buses, names = table.attrs.get("reading", {}).get("buses", []), table.attrs.get("databases", [])
    # Of several logs, only one's buses may be known at a time.
    pairs = [*map(name_of, choices.get("dbc", [])), *(f"{b}={n}" for b in buses for n in names)]
    labels = {pair: pair.replace("=", ": ", 1) for pair in sorted(pairs)}
    return {"dbc": _several(labels, "Every DBC on every bus")}


def _several(labels: dict[str, str], placeholder: str) -> dict[str, Any]:
    return {"options": options(_by_value(labels)), "placeholder": placeholder}


def _by_value(labels: dict[str, str]) -> dict[str, str]:
    """Names from a file as a control's values: as it is, `__proto__` would break Dash's search."""
    return {name.encode().hex(): label for name, label in labels.items()}


def _capitalised(labels: dict[str, str]) -> dict[str, str]:
    return {value: label.capitalize() for value, label in labels.items()}


def _control(name: str) -> Any:
    if name in TYPED:
        return dcc.Input(id=control_id(name), value=AUTOMATIC, debounce=True, autoComplete="off")
    if name in SEVERAL:
        return dropdown(control_id(name), {}, [], multi=True, searchable=True, clearable=True)
    return dropdown(control_id(name), {AUTOMATIC: "Automatic"}, AUTOMATIC)
