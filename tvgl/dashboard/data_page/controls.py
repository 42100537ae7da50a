"""One control for each assumption. Left alone, a control shows what was assumed."""

from typing import Any

import pandas as pd
from dash import dcc

from tvgl.dashboard.components import box, dropdown, field, safe_label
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
DECIMALS = {".": "point", ",": "comma"}


def control_id(name: str) -> str:
    return f"data-{name.replace('_', '-')}"


def field_id(name: str) -> str:
    return f"{control_id(name)}-field"


def blank(name: str) -> Any:
    return [] if name in SEVERAL else AUTOMATIC


def fields() -> list[Any]:
    return [
        box(field(label, _control(name), hint), id=field_id(name), hidden=True)
        for name, (label, hint) in CONTROLS.items()
    ]


def chosen(values: list[Any], typed: dict[str, str]) -> dict[str, Any]:
    """The controls that the user has set. `typed` has, by id, text that Dash has yet to report."""
    choices = dict(zip(CONTROLS, values, strict=True))
    choices |= {name: typed.get(control_id(name), choices[name] or "").strip() for name in TYPED}
    return {name: value for name, value in choices.items() if value}


def describe(draft: Draft, choices: dict[str, Any], from_file: bool) -> dict[str, dict[str, Any]]:
    """The properties of each control that applies to this draft."""
    whole = draft.whole
    labels = whole.attrs.get("labels", {})

    def options(name: str, assumed: object, others: dict[str, str]) -> dict[str, Any]:
        words = f"Automatic: {assumed}" if assumed and name not in choices else "Automatic"
        choices_of = {AUTOMATIC: words} | others
        return {"options": _options(choices_of)}

    transforms = {name: words for name, words in TRANSFORMS.items() if name != "auto"}
    assumed = transforms.get(draft.transform, "by signal")
    props: dict[str, dict[str, Any]] = {
        "signals": {
            "options": _options({_option(n): f"{n} {labels.get(n, '')}".strip() for n in whole}),
            "placeholder": f"All {whole.shape[1]:,}",
        },
        "start": {"placeholder": format_time(whole.index[0])},
        "end": {"placeholder": format_time(whole.index[-1])},
        "transform": options("transform", assumed[0].lower() + assumed[1:], transforms),
    }
    if not from_file:
        return props

    found = whole.attrs["reading"]
    columns = {_option(name): name for name in found["columns"]}
    time = " + ".join(found["time"]) or ("the file's own" if "own_time" in found else "row number")
    props["time"] = options("time", time, {NONE: "Row number"} | columns)
    props["missing"] = {"placeholder": " ".join(f"{code:g}" for code in found["missing"]) or NONE}
    names = found.get("name_column", "header")
    props["name_column"] = options("name_column", names, {NONE: "The header"} | columns)
    if "date_order" in found or "date_order" in choices or "refusal" in whole.attrs:
        orders = {order: words.capitalize() for order, words in DATE_ORDERS.items()}
        props["date_order"] = options(
            "date_order", DATE_ORDERS.get(found.get("date_order")), orders
        )
    meaning = found.get("time_as", "").removeprefix("epoch ").removesuffix(" (UTC)")
    if meaning in (*TIME_UNITS.values(), "a count") or "time_unit" in choices:
        units = {unit: words.capitalize() for unit, words in TIME_UNITS.items()}
        props["time_unit"] = options("time_unit", meaning, units)
    if "separator" in found:
        marks = {name: name.capitalize() for name in SEPARATORS}
        named = {mark: name for name, mark in SEPARATORS.items()}
        props["separator"] = options("separator", named.get(found["separator"]), marks)
    if "databases" in whole.attrs and (len(found.get("buses", [])) > 1 or "dbc" in choices):
        props |= ties(whole, choices)
    for name in ("value", "sheet"):
        if len(alternatives := found.get(f"{name}s", [])) > 1 or name in choices:
            props[name] = options(
                name, found.get(name), {_option(item): item for item in alternatives}
            )
    if "combine" in found:
        ways = {way: words.capitalize() for way, words in COMBINATIONS.items()}
        props["combine"] = options("combine", COMBINATIONS[found["combine"]], ways)
    if "decimal" in found:
        marks = {mark: words.capitalize() for mark, words in DECIMALS.items()}
        props["decimal"] = options("decimal", DECIMALS[found["decimal"]], marks)
    if found.get("encoding", "utf-8") != "utf-8" or "encoding" in choices:
        pages = {page: page for page in ("utf-8", *CODE_PAGES, "koi8-r", "mac-roman", "cp850")}
        props["encoding"] = options("encoding", found["encoding"], pages)
    return props


def offered(offer: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """The control for signals that are chosen before they are loaded."""
    labels = {}
    for name, unit, samples in offer.itertuples(index=False):
        details = ", ".join(filter(None, [unit, samples and counted(samples, "sample")]))
        labels[_option(name)] = f"{name} ({details})" if details else name
    return {"signals": {"options": _options(labels), "placeholder": f"Choose from {len(labels):,}"}}


def ties(table: pd.DataFrame, choices: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The control that ties each DBC to a bus."""
    buses, names = table.attrs.get("reading", {}).get("buses", []), table.attrs.get("databases", [])
    # Of several logs, only one's buses may be known at a time.
    pairs = [*map(name_of, choices.get("dbc", [])), *(f"{b}={n}" for b in buses for n in names)]
    labels = {_option(pair): pair.replace("=", ": ", 1) for pair in sorted(pairs)}
    return {"dbc": {"options": _options(labels), "placeholder": "Every DBC on every bus"}}


def _option(name: str) -> str:
    """A name from a file as a control's value: as it is, `__proto__` would break Dash's search."""
    return name.encode().hex()


def _options(labels: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": safe_label(label)} for value, label in labels.items()]


def _control(name: str) -> Any:
    if name in TYPED:
        return dcc.Input(id=control_id(name), value=AUTOMATIC, debounce=True, autoComplete="off")
    if name in SEVERAL:
        return dropdown(control_id(name), {}, [], multi=True, searchable=True, clearable=True)
    return dropdown(control_id(name), {AUTOMATIC: "Automatic"}, AUTOMATIC)
