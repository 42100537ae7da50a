"""The panels of the main page, empty: its scripts fill them."""

from typing import Any

from dash import dcc, html

from tvgl.dashboard.components import (
    box,
    card,
    card_head,
    colour_key,
    dropdown,
    element,
    graph,
    icon,
    legend,
    network,
    network_legend,
    when,
)
from tvgl.dashboard.widgets import (
    action,
    icon_action,
    menu,
    play_button,
    segments,
    switch,
    transport,
)

_VIEWS = {
    "network": ("Network", "The network at the chosen time"),
    "change": ("Change", "The edges that grew or shrank on the way to this time"),
    "compare": ("Compare", "Two periods or pinned times side by side; else before and after"),
    "matrix": ("Matrix", "Every pair of signals, with related signals next to each other"),
}
_MEASURES = {
    "all": ("All change", "The paper’s ‖ΔΘ‖: changes in volatility and in structure"),
    "structure": ("Structure only", "Only the change in the partial correlations"),
}
_BASELINES = {"static": "Static (scaled)", "kernel": "Kernel (scaled)"}
_SPIKES = {"backed": "Confirmed change", "unbacked": "Unconfirmed"}
_SKETCH = "A first, untested sketch. The final network replaces it as soon as it is solved."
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
    real = "Take this signal’s prices as recorded, and fit again"
    actions = [
        action("unmend", "The move is real", real, "small", **when("finding.mended")),
        action("around", "Before and after", "Compare the periods either side of it", "small"),
        icon_action("previous-event", "previous", "The event before this in the list"),
        icon_action("next-event", "next", "The next event in the list"),
    ]
    least = _text_box("tolerance", placeholder="Tolerance")
    matters = "The least change of the likely source that matters, in its own units"
    name = _text_box("regime-name", maxLength=40, placeholder="Name it")
    parts = [
        box(id="headline", role="status"),
        box(_unlabelled(least, matters, "typed tolerance"), **when("finding.type=incident")),
        box(_unlabelled(name, "A name for this regime, which is saved", "typed"), **when("pooled")),
        box(actions, "headline-actions", **when("finding")),
    ]
    return card("The finding", "headline-card", *parts)


def network_card() -> html.Section:
    finder = dropdown("find", {}, searchable=True, placeholder="Find")
    size = {"id": "enlarge", "data_choice": "size", "data_value": "large", "data_off": "usual"}
    head = [
        element(html.H2, "Network", id="time-label"),
        _unlabelled(finder, "Select a node by its name", "finder"),
        segments("view", "View", _VIEWS),
        icon_action("enlarge", "enlarge", "Give the network the plots’ room", **size),
    ]
    drawings = (box(box(look="layer", id=f"pane-{n}"), "network-box") for n in range(3))
    panes = [box([box(look="pane-title"), drawing], "pane") for drawing in drawings]
    spoken = {"role": "img", "aria_label": "The network. The Edges table lists the same edges."}
    main = {"id": "network-layer", "data_when": "view=network,change", **spoken}
    stage = [
        box(panes, "layer", id="panes", **when("view=compare")),
        box(graph("matrix"), "layer", **when("view=matrix")),
        box(network("network"), "layer network-box", **main),
        box(id="progress"),
        box("provisional", "badge warning", id="provisional", title=_SKETCH, **when("provisional")),
        box(id="notice", role="alert"),
    ]
    folding = "One node a group; a click opens it"
    pinning = "Keep this time, to compare with others"
    tools = [
        box(id="pins"),
        action("fold", "Fold groups", folding, "quiet small", id="fold", hidden=True),
        action("pin", [icon("pin"), "Pin"], pinning, "quiet small"),
        action("fit", "Reset", "Undo zooming and dragging", "quiet small"),
    ]
    failed = {
        "id": "unconfirmed-key",
        "title": "It has not passed the test: its q-value is above 0.05.",
    }
    foot = [
        box(network_legend(), id="sign-legend"),
        legend({"unconfirmed": "Unconfirmed"}, **failed, **when("tested")),
        legend({"grew": "Grew", "shrank": "Shrank"}, id="change-legend", **when("showsChange")),
        legend({"lead": "Leads"}, id="lag-key", **when("lags!=0")),
        legend({"broken": "No longer holds"}, **when("broken")),
        box(look="hint hidden-edges", id="hidden-edges"),
        box(tools, "tools"),
    ]
    parts = box(head, "card-head"), box(stage, "stage"), box(look="legend", id="group-legend")
    return card("Network", "network-card", *parts, box(foot, "card-foot"))


def time_card() -> html.Section:
    checking = "Learn what is normal from good data, and find where this run leaves it"
    at_cursor = "At the time cursor, which the arrow keys move"
    periods = "Drag out two stretches of time, and compare their networks"
    going = "Go to any date or time. Between two slices, the network is inferred."
    head = card_head(
        [
            html.H2(
                "Evidence", title="The chosen event’s, node’s or edge’s signals, and the backdrop"
            )
        ],
        action("unzoom", "Show all", "Undo the zoom in time", "small", id="unzoom", **when("span")),
        action("stretch-end", "", at_cursor, "small", id="stretch-end", **when("drawing")),
        menu(
            "Other data",
            "button small",
            box(look="popover", id="good-data"),
            **when("drawing=normal"),
        ),
        action("check", "Check", checking, "small", id="check"),
        action("periods", "Two periods", periods, "small", id="periods"),
        _unlabelled(_text_box("go-to"), going, "go-to"),
    )
    simpler = "The paper’s two simpler methods, scaled to the same peak"
    toggle = {"data_choice": "baselines", "data_value": "on", "data_off": "off"}
    deviation_head = [
        html.H2("Temporal deviation", title="How far the network moved from one slice to the next"),
        segments("measure", "What the deviation measures", _MEASURES),
        switch("baselines", "Baselines", simpler, **toggle),
    ]
    keys = [
        legend(_BASELINES, id="baseline-keys", **when("overlaid")),
        legend(_SPIKES, id="spike-keys", **when("!overlaid")),
    ]
    own, highest = (
        "How much of each change is each node’s own",
        "Each signal’s highest score in each slice",
    )
    heat_head = [
        html.H2("Perturbed nodes", title=own, **when("!check")),
        html.H2("Outside normal", title=highest, **when("check")),
        box(segments("rows", "Rows of the heatmap", _ROWS), id="row-choice", **when("isCrowded")),
        colour_key("still", "heat-key", "changed", **when("!check")),
        colour_key("inside", "heat-key outside", "outside", **when("check")),
    ]
    plots = [
        graph("series"),
        box(deviation_head, "heat-head"),
        graph("deviation"),
        box(keys, "legend", id="deviation-legend"),
        box(heat_head, "heat-head"),
        graph("heatmap"),
    ]
    play = play_button("play", "Play or pause. The arrow keys step through time.")
    slider = transport(play, "time-slider", title="Drag to move through time")
    return card(
        "Change over time", "time-card", head, box(plots, "time-plots", id="time-plots"), slider
    )


def details_card() -> html.Section:
    signal = dropdown("event-signal", {}, searchable=True, clearable=True, placeholder="Any signal")
    order = {"data_choice": "order", "data_value": "time", "data_off": "rank"}
    filters = [
        action("order", "By time", "List in order of time, not of weight", "quiet small", **order),
        _unlabelled(dropdown("event-type", {}), "List one type of event", "filter"),
        _unlabelled(signal, "List the events of one signal", "filter"),
    ]
    counts = [
        action("usual-count", "Auto", "As many as the data shows", "quiet small", **when("count")),
        action("fewer", "Fewer", "Merge the regimes into one fewer", "small", id="fewer"),
        action("more", "More", "Split the rows into one more regime", "small", id="more"),
    ]
    tools = {
        "events": filters,
        "regimes": counts,
        "now": box([html.Label("Since", htmlFor="since"), _text_box("since")], "typed since"),
        "change": box(segments("of", "What is compared", _COMPARED), **when("compared")),
    }
    head = [segments("panel", "Details", _PANELS, _OFFERED_WHEN)]
    head += [box(each, "filters", **when(f"panel={panel}")) for panel, each in tools.items()]
    body = [box(id=panel, **when(f"panel={panel}")) for panel in ("events", "regimes", "now")]
    body += [box([box(id="details-head"), box(id="details")], **when("panel!=events,regimes,now"))]
    parts = box(head, "card-head"), box(body, "details-body", tabIndex=0)
    return card("Events and details", "details-card", *parts)


def status_bar() -> html.Div:
    simulated = box("simulated data", "badge", id="simulated", **when("result.simulated"))
    notes = [element(html.Summary, "Notes", id="notes-count"), box(look="popover", id="notes")]
    status = box("Starting…", id="status", role="status")
    return box([status, simulated, element(html.Details, notes, "menu")], "status-bar")


def _text_box(id: str, **props: Any) -> dcc.Input:
    return dcc.Input("", id=id, debounce=True, **props)


def _unlabelled(control: Any, label: str, look: str) -> html.Div:
    """A control whose label only a pointer or a screen reader finds."""
    unseen = html.Label(label, htmlFor=control.id, className="unseen")
    return box([unseen, control], look, title=label)
