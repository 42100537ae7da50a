"""The panels of the Live page, empty: its scripts fill them."""

import math
from dataclasses import replace

import pandas as pd
from dash import html

from tvgl.analysis.settings import OPTIONS
from tvgl.dashboard import components, fields
from tvgl.dashboard.components import box, card, card_head, dropdown, field, graph, span, when
from tvgl.dashboard.live.request import MEMORIES, Request
from tvgl.dashboard.services import services
from tvgl.dashboard.widgets import action, play_button, transport
from tvgl.data.prepare.transforms import TRANSFORMS
from tvgl.data.windows import Window
from tvgl.data.wording import counted
from tvgl.figures.scene import title_of
from tvgl.streaming.replay import row_seconds

_LIVE = [name for name, option in OPTIONS.items() if option.stream]
CONTROLS = ("data", "speed", "reference", "memory", "time", *_LIVE)
# No data set has these keys. The browser can only ask for the file, never name one.
FOLLOWED, NO_REFERENCE = "/followed", "/none"
_SPEEDS = {str(speed): f"{counted(speed, 'slice')} a second" for speed in (1, 2, 5, 10, 25, 100)}
_MEMORIES = {str(memory): counted(memory, "slice") for memory in MEMORIES}
_SLOWEST_REAL_TIME = 2.0  # seconds a row
_FEED_WINDOWS: list[Window] = ["auto", 1, 2, 5, 20, 50, 100, "1s", "10s", "1min", "1h", "D", "W"]


def sidebar(request: Request) -> html.Aside:
    key, follow = request.key or services().datasets.opening_key, services().follow
    table = services().datasets.get(key)
    titles = {FOLLOWED: f"Follow {follow.name}"} if follow else {}
    titles |= fields.dataset_titles(key, table)
    is_quick = (row_seconds(table.index) or math.inf) <= _SLOWEST_REAL_TIME
    speed = dropdown("live-speed", _SPEEDS | ({"real": "Real time"} if is_quick else {}), "5")
    source = [
        fields.dataset_field("live-data", titles, request.key or FOLLOWED),
        box(field("Speed", speed, "How fast the replay runs."), hidden=not request.key),
        _reference_field(request.reference),
    ]
    guide = [html.P("A new setting begins the stream again.")]
    if not follow:
        command = html.Code("tvgl serve --follow FILE")
        guide.append(html.P(["To follow a CSV as it grows, start with ", command, "."]))
    model = fields.section(_model_fields(request, table), "divided")
    return fields.sidebar_of(fields.section(source), model, fields.section(guide, "guide"))


def _reference_field(key: str | None) -> html.Div:
    """The script adds the data sets that this browser has opened."""
    good = {key: title_of(services().datasets.get(key))} if key else {}
    menu = dropdown("live-reference", {NO_REFERENCE: "Its own past"} | good, key or NO_REFERENCE)
    marks = fields.marks("reference", "live-reference") | {"data_title": good.get(key or "")}
    return field("Normal is", menu, "Or good data that you have opened.", **marks)


def _model_fields(request: Request, table: pd.DataFrame) -> list[html.Div]:
    settings = request.settings
    labels = {
        "window": fields.windows(table if request.key else _FEED_WINDOWS, settings.window),
        "run": fields.runs(table) if request.key else {},
        "transform": {name: words for name, words in TRANSFORMS.items() if name != "rank-gaussian"},
    }
    if settings.transform not in labels["transform"]:
        settings = replace(settings, transform="auto")
    form = {name: fields.option_field(name, "live-", settings, labels.get(name)) for name in _LIVE}
    if len(labels["run"]) < 2:
        del form["run"]
    strengths = box([form.pop("lam"), form.pop("beta")], "pair")
    past = box([form.pop("detrend"), form.pop("lags")], "pair")
    memory = dropdown("live-memory", _MEMORIES, str(request.memory))
    marks = fields.marks("memory", "live-memory")
    return [
        *(each for name, each in form.items() if OPTIONS[name].section == "model"),
        strengths,
        field("Memory", memory, "How far back each slice revises.", **marks),
        *(each for name, each in form.items() if OPTIONS[name].section != "model"),
        past,
    ]


def network_card() -> html.Section:
    title = components.element(html.H2, "Network", id="live-time-label")
    newest = {"id": "live-newest", "hidden": True}
    head = card_head(
        [title, span(look="badge", id="live-state")],
        action("newest", "Go to the newest", "The latest slice", "small", **newest),
        action("restart", "Start again", "From the first row", "quiet small", id="live-restart"),
    )
    label = "The network. The Edges table lists its strongest edges."
    stage = [
        box(components.network("live-network"), "layer network-box", role="img", aria_label=label),
        box(look="work-progress", id="live-progress", role="status"),
    ]
    keys = [components.network_legend(), components.legend({"lead": "Leads"}, **when("lags!=0"))]
    foot = box([*keys, box(look="spacer"), box(look="hint hidden-edges")], "card-foot")
    banner, error = box(id="live-banner", role="alert"), components.error_box("live-error")
    return card("Network", "network-card", banner, head, error, box(stage, "stage"), foot)


def time_card() -> html.Section:
    alert_key = components.legend_item("alert", "Alert", "legend-item hint")
    heat_head = [
        html.H2("Perturbed nodes", title="How much of each change is each node’s own"),
        components.colour_key("still", "heat-key", "changed"),
    ]
    plots = [graph("deviation", "live-"), box(heat_head, "heat-head"), graph("heatmap", "live-")]
    parts = [
        card_head([html.H2("Temporal deviation")], alert_key),
        box(plots, "time-plots", id="live-time-plots"),
        transport(play_button("live-play", "Pause"), "live-time"),
    ]
    return card("Change over time", "time-card", *parts)


def list_cards() -> list[html.Section]:
    return [
        _list_card("Alerts", "live-alerts", span("from the past alone", "hint")),
        _list_card("Edges", "live-edges", span(look="hint", id="live-edge-count")),
        _list_card("Notes", "live-notes", span("newest first", "hint")),
    ]


def _list_card(title: str, id: str, hint: html.Span) -> html.Section:
    head = card_head([html.H2(title)], hint)
    return card(title, f"{id}-card", head, box(look="list", id=id, tabIndex=0))


def page_actions() -> html.Div:
    hint = "Analyse the rows so far as a whole, on the main page"
    button = action("history", "Open history in Explore", hint, "primary", id="live-open")
    return box(button, "page-actions")
