"""The panels of the Tune page, empty: its scripts fill them."""

from typing import Any

from dash import html

from tvgl.analysis.settings import CRITERIA
from tvgl.dashboard import source_fields
from tvgl.dashboard.components import attributes, box, dropdown, field
from tvgl.dashboard.tune.answers import Opening

CONTROLS = ("data", "window", "penalty", "criterion")
_CRITERION_LINES = {
    "heldout": "How well the network predicts rows that it was not shown.",
    "ebic": "BIC with an extra charge for each edge: the sparsest.",
    "bic": "The fit, less a charge for each free value.",
    "aic": "The paper’s choice. It tends to keep too many edges.",
}


def sidebar(opening: Opening) -> html.Aside:
    settings = opening.settings
    criteria = {name: words[0].upper() + words[1:] for name, words in CRITERIA.items()}
    lines = [
        html.Span(line, hidden=name != settings.criterion, **attributes(data_criterion=name))
        for name, line in _CRITERION_LINES.items()
    ]
    titles = source_fields.dataset_titles(opening.key, opening.table)
    fields = [
        source_fields.dataset_field("tune-data", titles, opening.key),
        source_fields.window_field("tune-window", opening.table, settings.window),
        source_fields.penalty_field("tune-penalty", settings.penalty),
        field("Criterion", dropdown("tune-criterion", criteria, settings.criterion), lines),
    ]
    reading = [
        html.H2("Reading the map"),
        html.P("Each cell is a whole fit. Its number is how far it scores behind the best."),
        html.P("Cells of about the same colour fit about as well: take the simpler of them."),
        html.P("Click a cell to see its network. The arrow keys and Enter do the same."),
    ]
    return html.Aside(
        [box(fields, className="section"), box(reading, className="section guide")],
        className="card sidebar",
        **attributes(aria_label="Settings"),
    )


def map_card() -> html.Section:
    key: list[Any] = ["Worse", html.I(className="tune-key"), "Better"]
    head = [
        html.H2("Which λ and β?"),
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
    compare = html.Button(
        "Compare all five", id="tune-compare", className="button", disable_n_clicks=True
    )
    penalties = [
        html.H2("Penalties"),
        html.P("Each at the best λ and β found for it.", className="hint"),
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
