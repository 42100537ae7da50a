"""The page that draws a result, with any list of findings. assets/pages/report.mjs draws in it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import orjson

from tvgl.analysis.estimate import Estimate
from tvgl.figures import charts, elements, scene, summary, tables
from tvgl.figures.base import Figure
from tvgl.figures.findings import Row, for_browser, opening_slice
from tvgl.io.python_script import command_line, python_lines
from tvgl.io.report.scripts import scripts, styles
from tvgl.io.report.template import cast_as_shown, filled
from tvgl.io.report.thinning import thinned_frames, thinned_lanes
from tvgl.io.view import View

LISTED_EVENTS = 30


class Page:
    """Its script gets `data`. It opens at the view's time, else at `first`, else at slice `usual`.

    `listed` are the findings to step through, and `events` those that confirm a spike.
    """

    def __init__(
        self, result: Estimate, listed: list[Row], first: Row | None, events: list[Row], usual: int
    ) -> None:
        self.result, view, spikes = result, View.of(result), result.shifts()
        opening = view.cursor(result) if "t" in view else opening_slice(first) if first else usual
        wanted = [opening, *spikes["slice"].head(LISTED_EVENTS), *map(opening_slice, listed)]
        data, self._thinned = thinned_frames(result, wanted)
        clock, cast = scene.clock(result), cast_as_shown(result, view)
        data |= {name: [clock[name][t] for t in data["slices"]] for name in ("labels", "positions")}
        data |= {"cast": cast, "events": for_browser(listed), "opening": opening}
        data |= {"first": first and listed.index(first), "regimes": [], "regime": None}
        data["bands"] = list(zip(view.periods, ("First", "Second"), strict=False))
        if moment := view.moment(result):
            data["moment"] = elements.moment_frame(result, moment)
        ends = {row[end] for row in events for end in ("t", "last")} | summary.switch_slices(result)
        backed = [s.slice for s in spikes.itertuples() if ends & set(range(s.before, s.after + 1))]
        options = {"backed": backed, "groups": cast["groupings"][cast["usual"]]}
        data["charts"] = charts.charts(result, options | {"measure": view.get("measure")})
        self.data = data

    def written(
        self, kind: str, headline: str, sections: list[str], lanes: Iterable[tuple[str, Figure]]
    ) -> bytes:
        result, (kept, left_out) = self.result, thinned_lanes(lanes)
        thinned, (script_elements, policy) = "; ".join(self._thinned + left_out), scripts()
        words = {
            "headline": headline,
            "fit": "guided" if result.settings.refine else "plain",
            "kind": kind,
            "advice": summary.advice(result) if kind == "analysis" else "",
            "thinned": thinned and f"To keep this file small, {thinned}.",
            "command": command_line(result),
            "python": python_lines(result, folders=False),
        }
        markup = {
            "sections": "\n".join(sections),
            "settings": tables.settings_table(result),
            "notes": tables.text_list(result.notes),
            "styles": styles(),
            "policy": policy,
            "data": _script_safe(self.data | kept),
            "scripts": script_elements,
        }
        return filled("full.html", result, words, markup)


def _script_safe(data: dict[str, Any]) -> str:
    """JSON in which no name can close the element that holds it."""
    text = orjson.dumps(data, np.ndarray.tolist, orjson.OPT_SERIALIZE_NUMPY).decode()
    return text.replace("<", "\\u003c")
