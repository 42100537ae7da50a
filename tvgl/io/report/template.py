"""What every kind of report shares: its heading, its nodes, and the filling of its template."""

from contextlib import suppress
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from tvgl import __version__
from tvgl.analysis.estimate import Estimate
from tvgl.data.wording import counted
from tvgl.figures import scene
from tvgl.figures.charts import result_rows
from tvgl.figures.time_labels import exact_span, worded
from tvgl.io.view import View


def filled(template: str, result: Estimate, words: dict[str, str], markup: dict[str, str]) -> bytes:
    index = result_rows(result).index
    sizes = f"{counted(len(result.signals), 'signal')}, {counted(len(index), 'row')}"
    words = words | {
        "title": scene.title_of(result.table),
        "subject": f"{sizes}, {exact_span(index[0], index[-1], worded(result))}",
        "version": __version__,
    }
    page = Template(Path(__file__).with_name(template).read_text(encoding="utf-8"))
    escaped = {name: escape(text) for name, text in words.items()}
    return page.substitute(escaped | markup).encode(errors="replace")


def section(name: str, title: str, *parts: str) -> str:
    inside = f"<h2>{escape(title)}</h2>{''.join(parts)}"
    return f'<section class="card padded" id="{name}">{inside}</section>'


def remark(words: str) -> str:
    return f'<p class="hint">{escape(words)}</p>'


def cast_as_shown(result: Estimate, view: View) -> dict[str, Any]:
    """With the view's grouping as the usual one, and its nodes where they were dragged."""
    cast, drags = scene.cast(result), view.named("dragged")
    if view.get("colour") in cast["groupings"]:
        cast["usual"] = view["colour"]
    for node, place in zip(cast["nodes"], cast["groupings"][cast["usual"]]["places"], strict=True):
        with suppress(KeyError, ValueError):
            x, y = np.nan_to_num([float(each) for each in drags[node["name"]].split()]).clip(-1, 2)
            place.update(x=float(x), y=float(y))
        node.update(place)
    return cast
