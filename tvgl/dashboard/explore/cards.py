"""The panels of the main page, empty: its scripts fill them."""

from typing import Any

from dash import dcc, html

from tvgl.dashboard.components import (
    attributes,
    box,
    dropdown,
    graph,
    icon,
    legend_item,
    network,
    network_legend,
    slider,
    when,
)
from tvgl.dashboard.widgets import action, icon_action, play_button, segments, switch

_VIEWS = {
    "network": ("Network", "The network at the chosen time"),
    "change": ("Change", "The edges that grew or shrank on the way to this time"),
    "compare": (
        "Compare",
        "Two periods or pinned times side by side; else before and after",
    ),
    "matrix": ("Matrix", "Every pair of signals, with related signals next to each other"),
}
_MEASURES = {
    "all": ("All change", "The paper’s ‖ΔΘ‖: changes in volatility and in structure"),
    "structure": ("Structure only", "Only the change in the partial correlations"),
}
_PROVISIONAL = "A first, untested sketch. The final network replaces it as soon as it is solved."
_ROWS = {
    "top": ("Most changed", "The signals that changed most, and the largest share of the rest"),
    "all": ("All", "Every signal, group by group, several to a row"),
}
_PANELS = {
    "events": ("Events", "What happened and when: tested changes, and sudden moves"),
    "regimes": ("Regimes", "The states that the data keeps coming back to"),
    "now": ("Now", "The present regime, when it was last so, and what is new"),
    "edges": ("Edges", "The strongest edges at the chosen time"),
    "change": ("What changed", "How this time differs from the one before"),
    "inspect": ("Inspect", "One node or edge"),
}
_OFFERED_WHEN = {"change": "hasChange", "inspect": "panel=inspect"}
_COMPARED = {
    "pairs": ("Pairs", "Each pair’s correlation, net of what the model takes out, and plain"),
    "signals": ("Signals", "Each signal’s level and volatility"),
}


def headline() -> html.Section:
    steps = [
        icon_action("previous-event", "previous", "The event before this in the list"),
        icon_action("next-event", "next", "The next event in the list"),
    ]
    around = action("around", "Before and after", "Compare the periods either side of it", "small")
    real = "Take this signal’s prices as recorded, and fit again"
    unmend = action("unmend", "The move is real", real, "small", **when("isMended"))
    name = dcc.Input(id="regime-name", value="", debounce=True, maxLength=40, placeholder="Name it")
    least = dcc.Input(id="tolerance", value="", debounce=True, placeholder="Tolerance")
    matters = "The least change of the likely source that matters, in its own units"
    parts = [
        box(id="headline", role="status"),
        box(_unlabelled(least, matters, "typed tolerance"), **when("isIncident")),
        box(_unlabelled(name, "A name for this regime, which is saved", "typed"), **when("pooled")),
        box([unmend, around, *steps], className="headline-actions", **when("finding")),
    ]
    return _card("headline-card", "The finding", parts)


def network_card() -> html.Section:
    finder = dropdown("find", {}, searchable=True, placeholder="Find")
    enlarge = attributes(id="enlarge", data_choice="size", data_value="large", data_off="usual")
    head = [
        html.H2(id="time-label", children="Network", disable_n_clicks=True),
        _unlabelled(finder, "Select a node by its name", "finder"),
        segments("view", "View", _VIEWS),
        icon_action("enlarge", "enlarge", "Give the network the plots’ room", **enlarge),
    ]
    panes = [
        box(
            [box(className="pane-title"), box(network(f"pane-{n}"), className="network-box")],
            className="pane",
        )
        for n in range(3)
    ]
    stage = [
        box(panes, id="panes", className="layer", **when("view=compare")),
        box(graph("matrix"), className="layer", **when("view=matrix")),
        box(
            network("network"),
            id="network-layer",
            className="layer network-box",
            role="img",
            **attributes(aria_label="The network. The Edges table lists the same edges."),
            **attributes(data_when="view=network,change"),
        ),
        box(id="progress"),
        box(
            "provisional",
            id="provisional",
            className="badge warning",
            title=_PROVISIONAL,
            **when("provisional"),
        ),
        box(id="notice", role="alert"),
    ]
    changes = [legend_item("grew", "Grew"), legend_item("shrank", "Shrank")]
    keys = [
        box(network_legend(), id="sign-legend"),
        box(
            legend_item("unconfirmed", "Unconfirmed"),
            id="unconfirmed-key",
            className="legend",
            title="It has not passed the test: its q-value is above 0.05.",
            **when("tested"),
        ),
        box(changes, id="change-legend", className="legend", **when("showsChange")),
        box(legend_item("lead", "Leads"), id="lag-key", className="legend", **when("lags!=0")),
        box(legend_item("broken", "No longer holds"), className="legend", **when("normalShown")),
        box(id="hidden-edges", className="hint hidden-edges"),
    ]
    folding = "One node a group; a click opens it"
    tools = [
        box(id="pins"),
        action("fold", "Fold groups", folding, "quiet small", id="fold", hidden=True),
        action(
            "pin", [icon("pin"), "Pin"], "Keep this time, to compare with others", "quiet small"
        ),
        action("fit", "Reset", "Undo zooming and dragging", "quiet small"),
    ]
    parts = [
        box(head, className="card-head"),
        box(stage, className="stage"),
        box(id="group-legend", className="legend"),
        box([*keys, box(tools, className="tools")], className="card-foot"),
    ]
    return _card("network-card", "Network", parts)


def time_card() -> html.Section:
    checking = "Learn what is normal from good data, and find where this run leaves it"
    other = html.Summary(["Other data", icon("more")], className="button small")
    good_data = box(id="good-data", className="popover")
    at_cursor = "At the time cursor, which the arrow keys move"
    periods = "Drag out two stretches of time, and compare their networks"
    head = [
        html.H2("Evidence", title="The chosen event’s, node’s or edge’s signals, and the backdrop"),
        box(className="spacer"),
        action("unzoom", "Show all", "Undo the zoom in time", "small", id="unzoom", **when("span")),
        action(
            "stretch-end", "Start here", at_cursor, "small", id="stretch-end", **when("drawing")
        ),
        html.Details([other, good_data], className="menu", **when("drawing=normal")),
        action("check", "Check", checking, "small", id="check"),
        action("periods", "Two periods", periods, "small", id="periods"),
        _unlabelled(
            dcc.Input(id="go-to", type="text", value="", debounce=True),
            "Go to any date or time. Between two slices, the network is inferred.",
            "go-to",
        ),
    ]
    simpler = "The paper’s two simpler methods, scaled to the same peak"
    deviation_head = [
        html.H2("Temporal deviation", title="How far the network moved from one slice to the next"),
        segments("measure", "What the deviation measures", _MEASURES),
        switch(
            "baselines",
            "Baselines",
            simpler,
            data_choice="baselines",
            data_value="on",
            data_off="off",
        ),
    ]
    baselines = [legend_item("static", "Static (scaled)"), legend_item("kernel", "Kernel (scaled)")]
    spikes = [
        legend_item("backed", "Confirmed change"),
        legend_item("unbacked", "Unconfirmed"),
    ]
    keys = [
        box(baselines, id="baseline-keys", **when("overlaid")),
        box(spikes, id="spike-keys", **when("!overlaid")),
    ]
    heat_head = [
        html.H2(
            "Perturbed nodes", title="How much of each change is each node’s own", **when("!check")
        ),
        html.H2(
            "Outside normal", title="Each signal’s highest score in each slice", **when("check")
        ),
        box(segments("rows", "Rows of the heatmap", _ROWS), id="row-choice", hidden=True),
        html.Span(
            ["still", html.I(className="heat-key"), "changed"],
            className="legend-item hint",
            **when("!check"),
        ),
        html.Span(
            ["inside", html.I(className="heat-key outside"), "outside"],
            className="legend-item hint",
            **when("check"),
        ),
    ]
    plots = [
        graph("series"),
        box(deviation_head, className="heat-head"),
        graph("deviation"),
        box(keys, id="deviation-legend", className="legend"),
        box(heat_head, className="heat-head"),
        graph("heatmap"),
    ]
    transport = [
        play_button("play", "Play or pause. The arrow keys step through time."),
        slider("time-slider", "Time", min=0, max=1, step=1, value=0, marks=None, updatemode="drag"),
    ]
    parts = [
        box(head, className="card-head"),
        box(plots, id="time-plots", className="time-plots"),
        box(transport, className="transport", title="Drag to move through time"),
    ]
    return _card("time-card", "Change over time", parts)


def details_card() -> html.Section:
    signals = dropdown(
        "event-signal", {}, searchable=True, clearable=True, placeholder="Any signal"
    )
    order = attributes(data_choice="order", data_value="time", data_off="rank")
    filters = [
        action("order", "By time", "List in order of time, not of weight", "quiet small", **order),
        _unlabelled(dropdown("event-type", {}), "List one type of event", "filter"),
        _unlabelled(signals, "List the events of one signal", "filter"),
    ]
    counts = [
        action("usual-count", "Auto", "As many as the data shows", "quiet small", **when("count")),
        action("fewer", "Fewer", "Merge the regimes into one fewer", "small", id="fewer"),
        action("more", "More", "Split the rows into one more regime", "small", id="more"),
    ]
    since = [html.Label("Since", htmlFor="since"), dcc.Input(id="since", value="", debounce=True)]
    head = [
        segments("panel", "Details", _PANELS, _OFFERED_WHEN),
        box(filters, className="filters", **when("panel=events")),
        box(counts, className="filters", **when("panel=regimes")),
        box(box(since, className="typed since"), className="filters", **when("panel=now")),
        box(
            box(segments("of", "What is compared", _COMPARED), **when("compared")),
            className="filters",
            **when("panel=change"),
        ),
    ]
    body = [
        box(id="events", **when("panel=events")),
        box(id="regimes", **when("panel=regimes")),
        box(id="now", **when("panel=now")),
        box([box(id="details-head"), box(id="details")], **when("panel!=events,regimes,now")),
    ]
    parts = [box(head, className="card-head"), box(body, className="details-body", tabIndex=0)]
    return _card("details-card", "Events and details", parts)


def _unlabelled(control: Any, label: str, look: str) -> html.Div:
    """A control whose label only a pointer or a screen reader finds."""
    unseen = html.Label(label, htmlFor=control.id, className="unseen")
    return box([unseen, control], className=look, title=label)


def status_bar() -> html.Div:
    simulated = box("simulated data", id="simulated", className="badge", hidden=True)
    notes = html.Details(
        [
            html.Summary(id="notes-count", children="Notes", disable_n_clicks=True),
            box(id="notes", className="popover"),
        ],
        className="menu",
    )
    return box(
        [box("Starting…", id="status", role="status"), simulated, notes], className="status-bar"
    )


def _card(name: str, label: str, parts: list[Any]) -> html.Section:
    return html.Section(parts, className=f"card {name}", **attributes(aria_label=label))
