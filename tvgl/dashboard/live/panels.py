"""The panels of the Live page, empty: its scripts fill them."""

import math
from dataclasses import replace
from typing import Any

from dash import html

from tvgl.analysis.settings import OPTIONS
from tvgl.dashboard import components, fields
from tvgl.dashboard.components import attributes, box, dropdown, field, graph, slider, when
from tvgl.dashboard.live.request import MEMORIES, Request
from tvgl.dashboard.services import services
from tvgl.dashboard.widgets import action, play_button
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
_SLOWEST_REAL_TIME = 2.0  # seconds a row
_FEED_WINDOWS: list[Window] = ["auto", 1, 2, 5, 20, 50, 100, "1s", "10s", "1min", "1h", "D", "W"]


def sidebar(request: Request) -> html.Aside:
    settings, follow = request.settings, services().follow
    key = request.key or services().datasets.opening_key
    table = services().datasets.get(key)
    titles = {FOLLOWED: f"Follow {follow.name}"} if follow else {}
    titles |= fields.dataset_titles(key, table)
    is_quick = (row_seconds(table.index) or math.inf) <= _SLOWEST_REAL_TIME
    speeds = _SPEEDS | ({"real": "Real time"} if is_quick else {})
    speed = field("Speed", dropdown("live-speed", speeds, "5"), "How fast the replay runs.")
    memories = {str(memory): counted(memory, "slice") for memory in MEMORIES}
    source = [
        fields.dataset_field("live-data", titles, request.key or FOLLOWED),
        box(speed, hidden=not request.key),
        _reference_field(request),
    ]
    labels = {
        "window": fields.windows(table if request.key else _FEED_WINDOWS, settings.window),
        "run": fields.runs(table) if request.key else {},
        "transform": {name: words for name, words in TRANSFORMS.items() if name != "rank-gaussian"},
    }
    if settings.transform not in labels["transform"]:
        settings = replace(settings, transform="auto")
    form = {name: fields.option_field(name, "live-", settings, labels.get(name)) for name in _LIVE}
    if len(labels["run"]) < 2:
        form.pop("run", None)
    strengths = box([form.pop("lam"), form.pop("beta")], className="pair")
    past = box([form.pop("detrend"), form.pop("lags")], className="pair")
    memory = dropdown("live-memory", memories, str(request.memory))
    model = [
        *(each for name, each in form.items() if OPTIONS[name].section == "model"),
        strengths,
        field(
            "Memory",
            memory,
            "How far back each slice revises.",
            **attributes(data_option="memory", data_control="live-memory"),
        ),
        *(each for name, each in form.items() if OPTIONS[name].section != "model"),
        past,
    ]
    guide = [html.P("A new setting begins the stream again.")]
    if not follow:
        command = html.Code("tvgl serve --follow FILE")
        guide.append(html.P(["To follow a CSV as it grows, start with ", command, "."]))
    return fields.sidebar_of(
        fields.section(source), fields.section(model, "divided"), fields.section(guide, "guide")
    )


def _reference_field(request: Request) -> html.Div:
    """The script adds the data sets that this browser has opened."""
    titles = {NO_REFERENCE: "Its own past"}
    if key := request.reference:
        titles[key] = title_of(services().datasets.get(key))
    return field(
        "Normal is",
        dropdown("live-reference", titles, key or NO_REFERENCE),
        "Or good data that you have opened.",
        **attributes(
            data_option="reference", data_control="live-reference", data_title=titles.get(key or "")
        ),
    )


def network_card() -> html.Section:
    head = [
        html.H2("Network", id="live-time-label", disable_n_clicks=True),
        html.Span(id="live-state", className="badge", disable_n_clicks=True),
        box(className="spacer"),
        action(
            "newest", "Go to the newest", "The latest slice", "small", id="live-newest", hidden=True
        ),
        action("restart", "Start again", "From the first row", "quiet small", id="live-restart"),
    ]
    stage = [
        box(
            components.network("live-network"),
            className="layer network-box",
            role="img",
            **attributes(aria_label="The network. The Edges table lists its strongest edges."),
        ),
        box(id="live-progress", className="work-progress", role="status"),
    ]
    lead = components.legend_item("lead", "Leads")
    lead_key = box(lead, className="legend", **when("lags!=0"))
    hidden_edges = box(className="hint hidden-edges")
    foot = [components.network_legend(), lead_key, box(className="spacer"), hidden_edges]
    parts = [
        box(id="live-banner", role="alert"),
        box(head, className="card-head"),
        box(id="live-error", className="message error", role="alert"),
        box(stage, className="stage"),
        box(foot, className="card-foot"),
    ]
    return _card("Network", parts, "network-card")


def time_card() -> html.Section:
    alert_key = html.Span(
        [html.I(className="key key-alert"), "Alert"], className="legend-item hint"
    )
    heat_key: list[Any] = ["still", html.I(className="heat-key"), "changed"]
    heat_head = [
        html.H2("Perturbed nodes", title="How much of each change is each node’s own"),
        html.Span(heat_key, className="legend-item hint"),
    ]
    plots = [
        graph("deviation", "live-"),
        box(heat_head, className="heat-head"),
        graph("heatmap", "live-"),
    ]
    transport = [
        play_button("live-play", "Pause"),
        slider("live-time", "Time", min=0, max=1, step=1, value=0, marks=None, updatemode="drag"),
    ]
    parts = [
        box(
            [html.H2("Temporal deviation"), box(className="spacer"), alert_key],
            className="card-head",
        ),
        box(plots, id="live-time-plots", className="time-plots"),
        box(transport, className="transport"),
    ]
    return _card("Change over time", parts, "time-card")


def alerts_card() -> html.Section:
    hint = html.Span("from the past alone", className="hint")
    return _list_card("Alerts", "live-alerts", hint)


def edges_card() -> html.Section:
    hint = html.Span(id="live-edge-count", className="hint", disable_n_clicks=True)
    return _list_card("Edges", "live-edges", hint)


def notes_card() -> html.Section:
    return _list_card("Notes", "live-notes", html.Span("newest first", className="hint"))


def page_actions() -> html.Div:
    hint = "Analyse the rows so far as a whole, on the main page"
    button = action("history", "Open history in Explore", hint, "primary", id="live-open")
    return box(button, className="page-actions")


def _list_card(title: str, id: str, hint: html.Span) -> html.Section:
    head = box([html.H2(title), box(className="spacer"), hint], className="card-head")
    return _card(title, [head, box(id=id, className="list", tabIndex=0)], f"{id}-card")


def _card(label: str, parts: list[Any], look: str) -> html.Section:
    return html.Section(parts, className=f"card {look}", **attributes(aria_label=label))
