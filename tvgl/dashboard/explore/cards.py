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
    "change": ("Change", "The edges that appeared, vanished or changed on the way to this time"),
    "compare": ("Compare", "Pinned times side by side; without pins, before, after and difference"),
    "matrix": ("Matrix", "Every pair of signals, with related signals next to each other"),
}
_MEASURES = {
    "all": ("All change", "The paper’s ‖ΔΘ‖: changes in volatility and in structure"),
    "structure": ("Structure only", "Only the change in the partial correlations"),
}
_ROWS = {
    "top": ("Most changed", "The signals that changed most, and the largest share of the rest"),
    "all": ("All", "Every signal in order of change, several to a row"),
}
_PANELS = {
    "edges": ("Edges", "The strongest edges at the chosen time"),
    "change": ("What changed", "How this time differs from the one before"),
    "inspect": ("Inspect", "One node or edge over time"),
}


def network_card() -> html.Section:
    enlarge = attributes(id="enlarge", data_choice="size", data_value="large", data_off="usual")
    head = [
        html.H2(id="time-label", children="Network", disable_n_clicks=True),
        box("simulated data", id="simulated", className="badge", hidden=True),
        box(id="pins"),
        box(className="spacer"),
        action(
            "pin", [icon("pin"), "Pin"], "Keep this time, to compare with others", "quiet small"
        ),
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
        box(id="notice", role="alert"),
    ]
    changes = [
        legend_item("appeared", "Appeared"),
        legend_item("vanished", "Vanished"),
        legend_item("changed", "Changed"),
        html.Span("Width: size of the change", className="legend-item"),
    ]
    foot = [
        box(network_legend(), id="sign-legend", **when("view!=change")),
        box(box(changes, className="legend"), id="change-legend", **when("showsChange")),
        box(legend_item("lead", "Leads"), id="lag-key", className="legend", **when("lags!=0")),
        box(className="spacer"),
        box(id="hidden-edges", className="hint hidden-edges"),
        action("fit", "Reset", "Undo zooming and dragging", "quiet small"),
    ]
    parts = [
        box(head, className="card-head"),
        box(stage, className="stage"),
        box(foot, className="card-foot"),
    ]
    return _card("network-card", "Network", parts)


def time_card() -> html.Section:
    head = [
        html.H2(
            [html.Span("Temporal ", className="if-wide"), "deviation"],
            title="How far the network moved from one slice to the next",
        ),
        segments("measure", "What the deviation measures", _MEASURES),
        switch(
            "baselines",
            "Baselines",
            "The paper’s two simpler methods, scaled to the same peak",
            data_choice="baselines",
            data_value="on",
            data_off="off",
        ),
        box(className="spacer"),
        action("unzoom", "Show all", "Undo the zoom in time", "small", id="unzoom", **when("span")),
        html.Label("Go to a date or time", htmlFor="go-to", className="unseen"),
        box(
            dcc.Input(id="go-to", type="text", value="", debounce=True),
            className="go-to",
            title="Any date or time. Between two slices, the network is inferred.",
        ),
    ]
    baselines = [legend_item("static", "Static (scaled)"), legend_item("kernel", "Kernel (scaled)")]
    marks = [
        box(baselines, id="baseline-keys", **when("overlaid")),
        legend_item("shift", "Shift"),
        box(legend_item("significant", "Significant"), id="significant-key", **when("pValues")),
    ]
    heat_head = [
        html.H2("Perturbed nodes", title="How much of each change is each node’s own"),
        box(segments("rows", "Rows of the heatmap", _ROWS), id="row-choice", hidden=True),
        html.Span(["still", html.I(className="heat-key"), "changed"], className="legend-item hint"),
        box(className="spacer"),
        box(marks, id="deviation-legend", className="legend"),
    ]
    plots = [
        graph("deviation"),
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


def shifts_card() -> html.Section:
    head = [
        html.H2(["Shifts", html.Span(", largest first", className="if-wide")]),
        box(className="spacer"),
        box(id="test-status", className="hint"),
    ]
    return _card("shifts-card", "Shifts", [box(head, className="card-head"), box(id="shifts")])


def details_card() -> html.Section:
    finder = [
        html.Label("Find a node", htmlFor="find", className="unseen"),
        dropdown("find", {}, searchable=True, placeholder="Find a node by name"),
    ]
    plots = box(
        graph("series"),
        id="series-plots",
        hidden=True,
        className="time-plots",
    )
    parts = [
        box(segments("panel", "Details", _PANELS), className="card-head"),
        box(finder, className="finder", title="Selects the node and shows it over time"),
        box(
            [box(id="details-head"), plots, box(id="details")], className="details-body", tabIndex=0
        ),
    ]
    return _card("details-card", "Details", parts)


def status_bar() -> html.Div:
    notes = html.Details(
        [
            html.Summary(id="notes-count", children="Notes", disable_n_clicks=True),
            box(id="notes", className="popover"),
        ],
        className="menu",
    )
    return box([box("Starting…", id="status", role="status"), notes], className="status-bar")


def _card(name: str, label: str, parts: list[Any]) -> html.Section:
    return html.Section(parts, className=f"card {name}", **attributes(aria_label=label))
