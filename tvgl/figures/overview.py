"""The network at one time above the dashboard's time plots, as one figure for a notebook."""

from typing import Any

import numpy as np

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import Moment
from tvgl.figures import charts, elements, scene, summary
from tvgl.figures.base import BLUE, FONT, GREY, ORANGE, Figure, Trace, heading, plain, scatter

_DRAWN_EDGES, _NAMED_NODES = 700, 60
_PANELS = {"deviation": ("2", 0.30, 0.42), "heatmap": ("3", 0.0, 0.26)}  # axis, bottom and top
_TITLES = {"deviation": "Temporal deviation", "heatmap": "Perturbed nodes"}
_SIGNS = ((1, BLUE, "Move together"), (-1, ORANGE, "Move oppositely"))
_STANDING_ALONE: dict[str, Any] = {
    "height": 900,
    "showlegend": True,
    "template": {},
    "paper_bgcolor": "white",  # No stylesheet is at hand to suit the text to a theme.
    "font": {"family": FONT, "size": 11, "color": "#1c2333"},
}
_GROUPS = [f"hsl({(250 + 137 * number) % 360},45%,52%)" for number in range(12)]


def overview_figure(result: Estimate, moment: Moment) -> Figure:
    cast, time = scene.cast(result), charts.time_axis(result)
    shown = elements.moment_frame(result, moment, _DRAWN_EDGES)
    traces = [*_edge_traces(shown["frame"], cast["nodes"]), *_node_traces(cast)]
    total = shown["frame"]["total"]
    drawn = f", the strongest {_DRAWN_EDGES} drawn" if total > _DRAWN_EDGES else ""
    titles = [heading(f"<b>The network at {plain(shown['label'])}: {total:,} edges{drawn}</b>", 1)]
    cursor = time.shape("cursor", shown["position"], line={"color": GREY, "width": 1})
    hidden, shapes = {"visible": False, "range": [-0.06, 1.06]}, []
    layout: dict[str, Any] = {"xaxis": hidden, "xaxis2": time.layout(anchor="y3")}
    layout["yaxis"] = hidden | {"domain": [0.46, 1], "range": [1.08, -0.08]}
    for name, chart in charts.charts(result, {}).items():
        (n, bottom, top), own = _PANELS[name], chart["layout"]
        place = {"xaxis": "x2", "yaxis": f"y{n}", "showlegend": False}
        traces += [trace | place for trace in chart["data"]]
        layout[f"yaxis{n}"] = own["yaxis"] | {"domain": [bottom, top], "anchor": "x2"}
        shapes += [s | {"xref": "x2", "yref": f"y{n} domain"} for s in (*own["shapes"], cursor)]
        titles.append(heading(f"<b>{_TITLES[name]}</b>", top))
    title = {"text": plain(scene.title_of(result.table)), "x": 0.01, "font": {"size": 16}}
    subtitle = {"text": plain(summary.caption(result)), "font": {"size": 11}}
    layout |= {"title": title | {"subtitle": subtitle}, "annotations": titles, "shapes": shapes}
    return time.figure(traces, top=100, bottom=28, **layout, **_STANDING_ALONE)


def _edge_traces(frame: elements.Frame, nodes: list[dict[str, Any]]) -> list[Trace]:
    """A trace has one width, so edges are binned by width. Their middles carry the hover text."""
    rows, targets = np.divmod(frame["pairs"], len(nodes))
    lags, sources = np.divmod(rows, len(nodes))
    places, weights = np.array([[node["x"], node["y"]] for node in nodes]), frame["weights"]
    lines = np.stack([places[sources], places[targets], places[sources] * np.nan], axis=1)
    widths = np.round(2 * (0.7 + 12 * np.abs(weights))) / (2 if len(nodes) <= _NAMED_NODES else 4)
    traces = []
    for sign, colour, name in _SIGNS:
        signed, legend = np.sign(weights) == sign, {"name": name, "legendgroup": name}
        for rank, width in enumerate(np.unique(widths[signed])[::-1]):
            x, y = lines[signed & (widths == width)].reshape(-1, 2).T
            look = {"line": {"color": colour, "width": width}, "opacity": min(0.9, 0.2 + width / 4)}
            look |= legend | {"showlegend": rank == 0, "hoverinfo": "skip"}
            traces.append(scatter("lines", x, y, **look))
    names = [plain(node["name"]) for node in nodes]
    words = [
        f"{names[a]} {f'→ (lag {lag})' if lag else '–'} {names[b]}: {weight:+.3f}"
        for a, b, lag, weight in zip(sources, targets, lags, weights, strict=True)
    ]
    x, y = lines[:, :2].mean(axis=1).T
    unseen = {"opacity": 0, "showlegend": False, "hoverinfo": "text"}
    return [*traces, scatter("markers", x, y, hovertext=words, **unseen)]


def _node_traces(cast: dict[str, Any]) -> list[Trace]:
    nodes, grouping = cast["nodes"], cast["groupings"][cast["usual"]]
    mode, size = ("markers+text", 13) if len(nodes) <= _NAMED_NODES else ("markers", 6)
    look = {"textposition": "bottom center", "textfont": {"shadow": "auto"}, "cliponaxis": False}
    traces = []
    for group, name in enumerate(grouping.get("names") or [""]):
        own = [node for n, node in enumerate(nodes) if not name or grouping["members"][n] == group]
        trace = scatter(mode, [node["x"] for node in own], [node["y"] for node in own], **look)
        trace |= {"text": [plain(node["name"], 32) for node in own], "hoverinfo": "text"}
        trace["marker"] = {"size": size, "color": _GROUPS[group % len(_GROUPS)]}
        traces.append(trace | {"name": plain(name, 24), "showlegend": bool(name)})
    return traces
