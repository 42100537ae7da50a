"""How a result and its regimes show themselves in a notebook. Nothing here starts a search."""

from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import moment_at
from tvgl.analysis.regimes.find import Regimes
from tvgl.analysis.shifts.edge_changes import describe_kind
from tvgl.data.wording import counted
from tvgl.figures import findings, scene, summary, time_labels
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
        "Settings": findings.settings_table(result),
        f"{counted(len(result.notes), 'note')} on the data": findings.text_list(result.notes),
    }
    return "".join(
        [
            _NO_MATHJAX,
            f"<p><b>{escape(scene.title_of(result.table))}</b>: {escape(heading)}</p>",
            _leading(result),
            *(f"<details open><summary>{k}</summary>{v}</details>" for k, v in folds.items()),
            "</div>",
        ]
    )


def _leading(result: Estimate) -> str:
    if (events := _known_events(result)) is not None:
        return findings.findings_table(findings.event_rows(result, events), _LISTED) + _shocks(
            result
        )
    labels = time_labels.labels(time_labels.worded(result), result.slices.window)
    rows = [
        (labels[shift.slice], describe_kind(shift.kind, shift.node), f"{shift.size:.3g}")
        for shift in result.shifts()[:_LISTED].itertuples()
    ]
    shifts = findings.table(rows, ("Largest shifts, untested", "Kind", "Size")) if rows else ""
    return f"{shifts}<p>After <code>result.events()</code>, events and shocks are listed here.</p>"


def _shocks(result: Estimate) -> str:
    """Only where events or shocks have left their decomposition: making one may take long."""
    rows = findings.shock_rows(result, result.shocks()) if "decomposition" in vars(result) else []
    return findings.shocks_table(rows, _LISTED) if rows else ""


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
    moment = moment_at(result, time)
    label = (
        time_labels.exact_label(moment.time, time_labels.worded(result))
        + " (inferred)" * moment.inferred
    )
    (position,) = time_labels.positions(pd.Index([moment.time]))
    return Figure(overview_figure(result, moment.precision, label, position))
