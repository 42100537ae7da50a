"""Small pieces that every page can use. assets/styles/ gives them their look."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import dash_cytoscape as cyto
from dash import dcc, html

SIGNS = {"positive": "Move together", "negative": "Move oppositely"}


def element(kind: Any, children: Any = None, look: str | None = None, **props: Any) -> Any:
    """Of the class `look`, and with `aria_label` for `aria-label`, `data_when` for `data-when`…

    It reports no clicks to Dash, which would redraw it on each.
    """
    for name in [name for name in props if name.startswith(("aria_", "data_"))]:
        props[name.replace("_", "-")] = props.pop(name)
    return kind(children, **{"className": look, "disable_n_clicks": True} | props)


box, span = partial(element, html.Div), partial(element, html.Span)


def card(label: str, look: str, *parts: Any) -> html.Section:
    return element(html.Section, parts, f"card {look}", aria_label=label)


def card_head(left: list[Any], *right: Any) -> html.Div:
    return box([*left, box(look="spacer"), *right], "card-head")


def error_box(id: str) -> html.Div:
    return box(look="message error", id=id, role="alert")


def icon(name: str, **props: Any) -> html.Span:
    """One of the pictures in assets/styles/icons.css."""
    return span(look=f"icon icon-{name}", aria_hidden="true", **props)


def field(label: str, control: Any, hint: Any, **props: Any) -> html.Div:
    """A control under its name, with a line that explains it."""
    parts = [html.Label(label, htmlFor=control.id), control, box(hint, "hint")]
    return box(parts, "field", **props)


def safe_label(label: str) -> str:
    """A dropdown files a label's parts as JavaScript keys, of which one would break the page."""
    return re.sub("(?i)_(?=_proto__)", "_\N{WORD JOINER}", label)


def options(labels: Mapping[Any, str]) -> Any:
    return [{"value": value, "label": safe_label(label)} for value, label in labels.items()]


def dropdown(id: str, labels: Mapping[Any, str], value: Any = None, **props: Any) -> dcc.Dropdown:
    props = {"clearable": False, "searchable": False, "maxHeight": 320} | props
    return dcc.Dropdown(options(labels), value, id=id, **props)


def slider(id: str, label: str, **props: Any) -> html.Div:
    """A slider without a number box, whose thumb gets `label` as its accessible name."""
    return box(dcc.Slider(id=id, allow_direct_input=False, **props), "slider", data_thumb=label)


def graph(name: str, prefix: str = "") -> html.Div:
    """An empty box for assets/views/plot.mjs, which draws the figure of that name in it."""
    return box(look=f"plot {name}-box", id=prefix + name, data_plot=name)


def when(condition: str) -> dict[str, Any]:
    """For an element that is shown only while `condition` holds: see assets/pages/page.mjs."""
    return {"data-when": condition, "hidden": True}


def network(id: str) -> cyto.Cytoscape:
    """An empty network that fills its parent. assets/views/network.mjs draws in it."""
    return cyto.Cytoscape(
        id=id,
        elements=[],
        layout={"name": "preset", "fit": False},
        autoRefreshLayout=False,
        boxSelectionEnabled=False,
        minZoom=0.4,
        maxZoom=12,
        style={"position": "absolute", "inset": 0},
    )


def legend_item(kind: str, words: str, look: str = "legend-item") -> html.Span:
    return span([html.I(className=f"key key-{kind}"), words], look)


def legend(words: Mapping[str, str], **props: Any) -> html.Div:
    """`words` has the meaning of each kind of key."""
    return box([legend_item(*each) for each in words.items()], "legend", **props)


def network_legend() -> html.Div:
    hint = "A wider edge is a larger partial correlation, or a larger change in it."
    return legend(SIGNS, title=hint)


def colour_key(low: str, look: str, high: str, **props: Any) -> html.Span:
    return span([low, html.I(className=look), high], "legend-item hint", **props)
