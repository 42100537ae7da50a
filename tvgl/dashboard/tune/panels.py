"""The panels of the Tune page, empty: its scripts fill them."""

from typing import Any

from dash import html

from tvgl.dashboard import fields
from tvgl.dashboard.components import attributes, box
from tvgl.dashboard.tune.answers import Opening
from tvgl.dashboard.widgets import action

CONTROLS = ("data", "window", "penalty", "criterion")


def sidebar(opening: Opening) -> html.Aside:
    settings = opening.settings
    titles = fields.dataset_titles(opening.key, opening.table)
    form = [
        fields.dataset_field("tune-data", titles, opening.key),
        fields.option_field(
            "window", "tune-", settings, fields.windows(opening.table, settings.window)
        ),
        fields.option_field("penalty", "tune-", settings),
        fields.option_field("criterion", "tune-", settings),
    ]
    reading = [
        html.H2("Reading the map"),
        html.P(
            "Each cell is a whole fit of the paper’s plain optimum, and opens as one. "
            "The guided fit needs no search.",
            id="tune-plain",
        ),
        html.P("A cell’s number is its score behind the best. Under about 10, take the simpler."),
        html.P("Click a cell to see its network. The arrow keys and Enter do the same."),
    ]
    return fields.sidebar_of(fields.section(form), fields.section(reading, "guide"))


def map_card() -> html.Section:
    key: list[Any] = ["Worse", html.I(className="tune-key"), "Better"]
    head = [
        html.H2("Which λ and β for the plain optimum?"),
        html.Span(id="tune-subject", className="hint", disable_n_clicks=True),
        box(className="spacer"),
        box(id="tune-filling", className="hint"),
        html.Span(key, className="legend-item hint"),
    ]
    stage = [
        box("Stability β: less change →", className="tune-axis beta"),
        box(id="tune-map"),
        box("Sparsity λ: fewer edges →", className="tune-axis lam"),
        box(id="tune-progress", className="work-progress"),
        box(id="tune-tip", className="tooltip", hidden=True),
    ]
    parts = [
        box(head, className="card-head"),
        box(id="tune-error", className="message error", role="alert"),
        box(id="tune-warning", className="message warning", role="status"),
        box(stage, id="tune-stage"),
    ]
    return _card("Map of the criterion", parts, "map-card")


def verdict() -> html.Div:
    compare = action("compare", "Compare all five", "Search each penalty", id="tune-compare")
    penalties = [
        html.H2("Penalties"),
        html.P("Each at the λ and β that Auto finds for it.", className="hint"),
        box(id="tune-penalties"),
        compare,
    ]
    return box(
        [
            _card("The best cell", [html.H2("The best cell"), box(id="tune-best")], "padded"),
            _card("Penalties", penalties, "padded"),
            _card("Notes", [html.H2("Notes"), box(id="tune-notes", tabIndex=0)], "padded notes"),
        ],
        className="column",
    )


def _card(label: str, parts: list[Any], look: str) -> html.Section:
    return html.Section(parts, className=f"card {look}", **attributes(aria_label=label))
