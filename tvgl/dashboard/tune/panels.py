"""The panels of the Tune page, empty: its scripts fill them."""

from dash import html

from tvgl.dashboard import fields
from tvgl.dashboard.components import box, card, card_head, colour_key, error_box, span
from tvgl.dashboard.tune.answers import Opening
from tvgl.dashboard.widgets import action

CONTROLS = ("data", "window", "penalty", "criterion")


def sidebar(opening: Opening) -> html.Aside:
    key, table, settings = opening.key, opening.table, opening.settings
    form = [
        fields.dataset_field("tune-data", fields.dataset_titles(key, table), key),
        fields.option_field("window", "tune-", settings, fields.windows(table, settings.window)),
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
    title = [html.H2("Which λ and β for the plain optimum?"), span(look="hint", id="tune-subject")]
    key = colour_key("Worse", "tune-key", "Better")
    stage = [
        box("Stability β: less change →", "tune-axis beta"),
        box(id="tune-map"),
        box("Sparsity λ: fewer edges →", "tune-axis lam"),
        box(look="work-progress", id="tune-progress"),
        box(look="tooltip", id="tune-tip", hidden=True),
    ]
    parts = [
        card_head(title, box(look="hint", id="tune-filling"), key),
        error_box("tune-error"),
        box(look="message warning", id="tune-warning", role="status"),
        box(stage, id="tune-stage"),
    ]
    return card("Map of the criterion", "map-card", *parts)


def verdict() -> html.Div:
    hint = html.P("Each at the λ and β that Auto finds for it.", className="hint")
    compare = action("compare", "Compare all five", "Search each penalty", id="tune-compare")
    cards = [
        card("The best cell", "padded", html.H2("The best cell"), box(id="tune-best")),
        card("Penalties", "padded", html.H2("Penalties"), hint, box(id="tune-penalties"), compare),
        card("Notes", "padded notes", html.H2("Notes"), box(id="tune-notes", tabIndex=0)),
    ]
    return box(cards, "column")
