"""How a result and its regimes show themselves in a notebook. Nothing here starts a search."""

from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import moment_at
from tvgl.analysis.regimes.find import Regimes
from tvgl.data.wording import counted
from tvgl.figures import findings, scene, summary, tables
from tvgl.figures.charts import time_axis
from tvgl.figures.overview import overview_figure
from tvgl.figures.regimes.cards import regimes_html
from tvgl.io.view import View

_LISTED = 5
_NO_MATHJAX = '<div class="tex2jax_ignore mathjax_ignore">'  # A name may hold dollar signs.


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DisplayedRegimes(Regimes):
    """`Regimes` that a notebook draws, on the layout of their result's network."""

    _result: Estimate

    def _repr_html_(self) -> str:
        shown = View.of(self._result).regimes(self._result, self)
        return f"{_NO_MATHJAX}{regimes_html(shown, scene.cast(self._result)['nodes'])}</div>"


def result_html(result: Estimate) -> str:
    sizes = f"{counted(len(result.signals), 'signal')}, {counted(len(result.times), 'slice')}"
    heading = f"{sizes}, {result.edge_counts.mean():.0f} edges a slice. {summary.advice(result)}"
    folds = {
        "Settings": tables.settings_table(result),
        f"{counted(len(result.notes), 'note')} on the data": tables.text_list(result.notes),
    }
    title = f"<p><b>{escape(scene.title_of(result.table))}</b>: {escape(heading)}</p>"
    details = (f"<details open><summary>{k}</summary>{v}</details>" for k, v in folds.items())
    return f"{_NO_MATHJAX}{title}{_leading(result)}{''.join(details)}</div>"


def _leading(result: Estimate) -> str:
    if (events := _known_events(result)) is None:
        labels, shifts = time_axis(result).labels, summary.shift_list(result)[:_LISTED]
        cells = [(labels[each["t"]], each["kind"], f"{each['size']:.3g}") for each in shifts]
        hint = "<p>After <code>result.events()</code>, events and shocks are listed here.</p>"
        return tables.table(cells, ("Largest shifts, untested", "Kind", "Size")) + hint
    listed = tables.findings_table(findings.event_rows(result, events), _LISTED)
    # Shocks need the decomposition, and making one may take long.
    if "decomposition" in vars(result) and len(shocks := result.shocks()):
        listed += tables.shocks_table(findings.shock_rows(result, shocks), _LISTED)
    return listed


def _known_events(result: Estimate) -> pd.DataFrame | None:
    if not result.known_events and "evidence" in vars(result):
        return result.events()  # A guided fit has searched already.
    return next(reversed(result.known_events.values()), None)


def result_figure(result: Estimate, time: Any) -> Any:
    from plotly.graph_objects import Figure  # Slow to import, and only this needs it.

    if time is None:
        events = _known_events(result)
        rows = [] if events is None else findings.event_rows(result, events[:1])
        time = result.times[findings.opening_slice(rows[0]) if rows else result.deviation.argmax()]
    return Figure(overview_figure(result, moment_at(result, time)))
