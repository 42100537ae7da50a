"""The network at one time above the dashboard's time plots, as one figure for a notebook."""

from typing import Any

import numpy as np

from tvgl.analysis.estimate import Estimate
from tvgl.figures import charts, elements, scene, summary
from tvgl.figures.base import BLUE, FONT, GREY, ORANGE, Figure, figure, plain

_DRAWN_EDGES, _NAMED_NODES = 700, 60
_PANELS = {
    "deviation": ("y2", 0.30, 0.42, "Temporal deviation"),
    "heatmap": ("y3", 0.0, 0.26, "Perturbed nodes"),
}
_HEIGHT = 900
_GROUPS = [f"hsl({(250 + 137 * number) % 360},45%,52%)" for number in range(12)]


def overview_figure(result: Estimate, precision: np.ndarray, label: str, position: float) -> Figure:
    """`precision` is the network to draw, and `position` its place on the time axis."""
    cast, time = scene.cast(result), charts.time_axis(result)
    frame = elements.frame(precision, len(result.signals), _DRAWN_EDGES)
    traces = [*_edge_traces(frame, cast["nodes"]), *_node_traces(cast)]
    drawn = f", the strongest {_DRAWN_EDGES} drawn" if frame["total"] > _DRAWN_EDGES else ""
    titles = [_heading(f"The network at {plain(label)}: {frame['total']:,} edges{drawn}", 1.0)]
    (x,), hidden = time.plotted([position]), {"visible": False, "range": [-0.06, 1.06]}
    cursor = {
        "type": "line",
        "x0": x,
        "x1": x,
        "y0": 0,
        "y1": 1,
        "line": {"color": GREY, "width": 1},
    }
    axes, shapes = (
        {"xaxis": hidden, "yaxis": hidden | {"domain": [0.46, 1], "range": [1.08, -0.08]}},
        [],
    )
    for name, chart in charts.charts(result, {}).items():
        y, bottom, top, title = _PANELS[name]
        traces += [
            trace | {"xaxis": "x2", "yaxis": y, "showlegend": False} for trace in chart["data"]
        ]
        axes[f"yaxis{y[1]}"] = chart["layout"]["yaxis"] | {"domain": [bottom, top], "anchor": "x2"}
        shapes += [
            s | {"xref": "x2", "yref": f"{y} domain"} for s in (*chart["layout"]["shapes"], cursor)
        ]
        titles.append(_heading(title, top))
    heading = {"text": plain(scene.title_of(result.table)), "x": 0.01, "font": {"size": 16}}
    return figure(
        traces,
        title=heading
        | {"subtitle": {"text": plain(summary.caption(result)), "font": {"size": 11}}},
        xaxis2=time.layout(anchor="y3"),
        margin={"l": time.gutter, "r": 16, "t": 100, "b": 28},
        height=_HEIGHT,
        annotations=titles,
        shapes=shapes,
        showlegend=True,
        template={},
        paper_bgcolor="white",  # No stylesheet is at hand to suit the text to a theme.
        font={"family": FONT, "size": 11, "color": "#1c2333"},
        **axes,
    )


def _heading(text: str, y: float) -> dict[str, Any]:
    place = {
        "x": 0,
        "y": y,
        "xref": "paper",
        "yref": "paper",
        "xanchor": "left",
        "yanchor": "bottom",
    }
    return place | {"text": f"<b>{text}</b>", "showarrow": False}


def _edge_traces(frame: elements.Frame, nodes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A trace has one width, so edges are binned by width. Their middles carry the hover text."""
    rows, targets = np.divmod(frame["pairs"], len(nodes))
    lags, sources = np.divmod(rows, len(nodes))
    places, weights = np.array([[node["x"], node["y"]] for node in nodes]), frame["weights"]
    lines = np.stack([places[sources], places[targets], places[sources] * np.nan], axis=1)
    widths = np.round(2 * (0.7 + 12 * np.abs(weights))) / (2 if len(nodes) <= _NAMED_NODES else 4)
    traces = []
    for is_positive, colour, name in (
        (True, BLUE, "Move together"),
        (False, ORANGE, "Move oppositely"),
    ):
        signed = (weights > 0) == is_positive
        for rank, width in enumerate(np.unique(widths[signed])[::-1]):
            x, y = lines[signed & (widths == width)].reshape(-1, 2).T
            look = {"line": {"color": colour, "width": width}, "opacity": min(0.9, 0.2 + width / 4)}
            legend = {
                "name": name,
                "legendgroup": name,
                "showlegend": rank == 0,
                "hoverinfo": "skip",
            }
            traces.append({"type": "scatter", "mode": "lines", "x": x, "y": y} | look | legend)
    names = [plain(node["name"]) for node in nodes]
    words = [
        f"{names[a]} {f'→ (lag {lag})' if lag else '–'} {names[b]}: {weight:+.3f}"
        for a, b, lag, weight in zip(sources, targets, lags, weights, strict=True)
    ]
    x, y = lines[:, :2].mean(axis=1).T
    unseen = {"mode": "markers", "opacity": 0, "showlegend": False, "hoverinfo": "text"}
    return [*traces, {"type": "scatter", "x": x, "y": y, "hovertext": words} | unseen]


def _node_traces(cast: dict[str, Any]) -> list[dict[str, Any]]:
    nodes, grouping = cast["nodes"], cast["groupings"].get(cast.get("usual", "group"), {})
    is_small, traces = len(nodes) <= _NAMED_NODES, []
    for group, name in enumerate(grouping.get("names") or [""]):
        inside = [
            node for n, node in enumerate(nodes) if not name or grouping["members"][n] == group
        ]
        trace = {"type": "scatter", "name": plain(name, 24), "showlegend": bool(name)}
        trace |= {key: [node[key] for node in inside] for key in "xy"}
        trace |= {"text": [plain(node["name"], 32) for node in inside], "hoverinfo": "text"}
        look = {
            "mode": "markers+text" if is_small else "markers",
            "textposition": "bottom center",
            "textfont": {"shadow": "auto"},
        }
        marker = {"size": 13 if is_small else 6, "color": _GROUPS[group % len(_GROUPS)]}
        traces.append(trace | look | {"marker": marker, "cliponaxis": False})
    return traces
