"""Small pieces that every page can use. assets/styles/ gives them their look."""

import re
from collections.abc import Mapping
from typing import Any

import dash_cytoscape as cyto
from dash import dcc, html

from tvgl.engine.penalties import PENALTIES


def penalty_titles() -> dict[str, str]:
    return {name: penalty.title for name, penalty in PENALTIES.items()}


def attributes(**values: Any) -> dict[str, Any]:
    """`aria_label="x"` as `{"aria-label": "x"}`, for attributes that are not Python names."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def box(children: Any = None, **props: Any) -> html.Div:
    """A div that does not report clicks to Dash, which would redraw it on each."""
    return html.Div(children, disable_n_clicks=True, **props)


def icon(name: str, **props: Any) -> html.Span:
    """One of the pictures in assets/styles/icons.css."""
    return html.Span(className=f"icon icon-{name}", **attributes(aria_hidden="true"), **props)


def field(label: str, control: Any, hint: Any, **props: Any) -> html.Div:
    """A control under its name, with a line that explains it."""
    return box(
        [html.Label(label, htmlFor=control.id), control, box(hint, className="hint")],
        className="field",
        **props,
    )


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
    return box(
        dcc.Slider(id=id, allow_direct_input=False, **props),
        className="slider",
        **attributes(data_thumb=label),
    )


def graph(name: str, prefix: str = "", **props: Any) -> html.Div:
    """An empty box for assets/views/plot.mjs, which draws the figure of that name in it."""
    return box(
        id=prefix + name, className=f"plot {name}-box", **attributes(data_plot=name), **props
    )


def when(condition: str) -> dict[str, Any]:
    """For an element that is shown only while `condition` holds: see assets/pages/page.mjs."""
    return attributes(data_when=condition, hidden=True)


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


def legend_item(kind: str, words: str) -> html.Span:
    return html.Span([html.I(className=f"key key-{kind}"), words], className="legend-item")


def network_legend() -> html.Div:
    return box(
        [
            legend_item("positive", "Move together"),
            legend_item("negative", "Move oppositely"),
        ],
        className="legend",
        title="A wider edge is a larger partial correlation, or a larger change in it.",
    )
