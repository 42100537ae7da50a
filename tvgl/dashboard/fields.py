"""Each option as a field of a form, for every page that has one.

The browser knows no option by name: `data-option` names the setting that a field changes,
`data-control` the control inside it, and `data-when` the settings under which it is shown.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd
from dash import dcc, html

from tvgl.analysis.settings import OPTIONS, Settings
from tvgl.dashboard.components import box, dropdown, element, field, span
from tvgl.dashboard.store.datasets import base
from tvgl.data.examples import EXAMPLES
from tvgl.data.runs import run_names
from tvgl.data.windows import Window, describe_window, window_choices
from tvgl.figures.scene import title_of


def offered(name: str, settings: Settings) -> dict[str, str]:
    return OPTIONS[name].type.offered(getattr(settings, name))


def dataset_titles(key: str, table: pd.DataFrame) -> dict[str, str]:
    """The data set on show, and the examples."""
    examples = {name: example.title for name, example in EXAMPLES.items()}
    title = title_of(table) + ", annotated" * (base(key) in EXAMPLES)
    return examples if key in examples else {key: title} | examples


def windows(source: pd.DataFrame | Iterable[Window], chosen: Window) -> dict[str, str]:
    """`source` is the windows, or a table that they are to suit."""
    if isinstance(source, pd.DataFrame):
        source = [window for window, _ in window_choices(source)]
    return {str(window): describe_window(window) for window in [*source, chosen]}


def runs(table: pd.DataFrame) -> dict[str, str]:
    return {"": "All, end to end"} | {name: name for name in run_names(table)}


def dataset_field(id: str, titles: dict[str, str], chosen: str | None = None) -> html.Div:
    control = dropdown(id, titles, chosen, placeholder="Choose an example")
    return field("Data set", control, "Load your own on the Data page.", **marks("data", id))


def option_field(
    name: str,
    prefix: str = "",
    settings: Settings | None = None,
    labels: dict[str, str] | None = None,
) -> html.Div:
    """A menu, or a box to type in. Without `settings` it is blank until the page fills it."""
    option, id = OPTIONS[name], prefix + name
    text = option.type.text(getattr(settings, name)) if settings else None
    control: Any
    if labels := labels or offered(name, settings or Settings()):
        control = dropdown(id, labels, text)
    else:
        typed = "" if text == "auto" else text
        example = '[["a", "b", 0.5]]' if name == "pair_weights" else "auto"
        control = dcc.Input(typed, id=id, type="text", placeholder=example, debounce=True)
    hint: Any = option.help
    if callable(hint):
        hint = [
            span(line, hidden=choice != text, data_when=f"{name}={choice}")
            for choice, line in hint().items()
        ]
    return field(option.label, control, hint, **marks(name, id))


def marks(name: str, id: str) -> dict[str, Any]:
    when = {"data-when": OPTIONS[name].when} if name in OPTIONS and OPTIONS[name].when else {}
    return {"data-option": name, "data-control": id} | when


def sidebar_of(*sections: Any) -> html.Aside:
    return element(html.Aside, sections, "card sidebar", aria_label="Settings")


def section(fields: list[Any], look: str = "") -> html.Div:
    return box(fields, f"section {look}".strip())
