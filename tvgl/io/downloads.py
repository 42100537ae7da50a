"""The table of files that can be made of an analysis as it is on show."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.changes.compare import compare_rows
from tvgl.errors import InputError
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.io import saved
from tvgl.io.checks import check_of, good_data
from tvgl.io.export import dated_edges, edges_at, plain_events, to_csv, to_graphml
from tvgl.io.gexf import to_gexf
from tvgl.io.python_script import python_lines
from tvgl.io.report import to_report
from tvgl.io.view import View
from tvgl.parallel.long_work import LongWork


class Download(NamedTuple):
    ending: str
    make: Callable[[Estimate, View], bytes | pd.DataFrame]
    label: str = ""  # Without one, it is not in the menu of exports.
    hint: str = ""
    has_tests: bool = False  # whether it holds the edges' intervals and q-values
    has_regimes: bool = False
    when: str = ""  # the menu offers it only while this holds of the page's state

    def content(self, result: Estimate, view: View) -> bytes:
        made = self.make(result, view)
        return made if isinstance(made, bytes) else to_csv(made)


def _regimes(result: Estimate, view: View) -> ShownRegimes:
    return view.regimes(result, result.found_regimes(view.count, LongWork(workers=1)))


def _pooled_edges(regimes: ShownRegimes, sides: list[Any] | None = None) -> pd.DataFrame:
    sides = sides or [(k, None) for k in range(len(regimes.titles))]
    tables = {(k, regimes.titles[k], run or "all"): regimes.found.edges(k, run) for k, run in sides}
    return pd.concat(tables, names=["regime", "name", "run"]).reset_index([0, 1, 2])


def _edges(result: Estimate, view: View) -> pd.DataFrame:
    if "regime" in view and (regimes := _regimes(result, view)).sides:
        return _pooled_edges(regimes, regimes.sides)
    moment = view.moment(result)
    return edges_at(result, moment) if moment else dated_edges(result, view.cursor(result))


def _graphml(result: Estimate, view: View) -> bytes:
    if "regime" in view and len((regimes := _regimes(result, view)).sides) == 1:
        return to_graphml(result, regimes.found.edges(*regimes.sides[0]), regime=regimes.labels[0])
    if moment := view.moment(result):
        return to_graphml(result, edges_at(result, moment), time=str(moment.time))
    t = view.cursor(result)
    return to_graphml(result, result.edges(t), time=str(result.times[t]))


def _visits(result: Estimate, view: View) -> pd.DataFrame:
    regimes = _regimes(result, view)
    summary = regimes.found.summary.assign(name=regimes.titles)
    return regimes.found.visits.merge(summary[["regime", "name", "share", "text"]], "left")


def _comparison(of: str, result: Estimate, view: View) -> pd.DataFrame:
    if "regime" in view and len((regimes := _regimes(result, view)).sides) == 2:
        rows = [regimes.found.rows_of(*side) for side in regimes.sides]
        names = dict(zip(("before_regime", "after_regime"), regimes.labels, strict=True))
        return compare_rows(result.decomposition, rows, of).assign(**names)
    if not view.periods:
        raise InputError("No periods are being compared. Choose them with Two periods.")
    before, after = view.compared(result)
    columns = "before_start", "before_end", "after_start", "after_end"
    ends = dict(zip(columns, (*before, *after), strict=True))
    return result.compare(before, after, of).assign(**ends)


def _incidents(result: Estimate, view: View) -> pd.DataFrame:
    if (good := good_data(result)) is None:
        raise InputError("Nothing is being checked. Press Check, and choose good data.")
    return check_of(result, good).incidents


DOWNLOADS = {
    "analysis": Download(saved.SUFFIX, lambda result, view: saved.contents_of(result).to_bytes()),
    "python": Download(".py", lambda result, view: python_lines(result).encode()),
    "report": Download(
        ".html",
        lambda result, view: to_report(result, workers=1),
        "Report (HTML)",
        "Findings, network, plots and settings, in one file that opens anywhere",
        has_regimes=True,
    ),
    "edges": Download(
        "-edges-{t}.csv",
        _edges,
        "Edges at this time (CSV)",
        "One row an edge, with its partial correlation, interval and q-value",
        has_tests=True,
    ),
    "all-edges": Download(
        "-edges.csv",
        lambda result, view: dated_edges(result),
        "Edges at all times (CSV)",
        "One row an edge and slice",
        has_tests=True,
    ),
    "period-pairs": Download(
        "-periods-pairs.csv",
        partial(_comparison, "pairs"),
        "Comparison, by pair (CSV)",
        "One row a pair, with its net and plain correlation on each side, and p-values",
        when="compared",
    ),
    "period-signals": Download(
        "-periods-signals.csv",
        partial(_comparison, "signals"),
        "Comparison, by signal (CSV)",
        "Each signal’s level and volatility on each side, with p-values",
        when="compared",
    ),
    "events": Download(
        "-events.csv",
        lambda result, view: plain_events(result.events(workers=1)),
        "Events (CSV)",
        "One row an event, with its signals, p-value and sentence",
    ),
    "shocks": Download(
        "-shocks.csv",
        lambda result, view: result.shocks(),
        "Shocks (CSV)",
        "One row a sudden move, with its signals, size and sentence",
    ),
    "regimes": Download(
        "-regimes.csv",
        _visits,
        "Regimes (CSV)",
        "One row a visit, with its regime’s name, share and sentence",
        has_regimes=True,
        when="regimes",
    ),
    "regime-edges": Download(
        "-regime-edges.csv",
        lambda result, view: _pooled_edges(_regimes(result, view)),
        "Edges of each regime (CSV)",
        "One row an edge and regime, with its interval and q-value",
        has_regimes=True,
        when="regimes",
    ),
    "incidents": Download(
        "-incidents.csv",
        _incidents,
        "Incidents (CSV)",
        "One row an incident, with its signals, size, sentence and kind",
        when="check",
    ),
    "shifts": Download(
        "-shifts.csv",
        lambda result, view: result.shifts(),
        "Shifts (CSV)",
        "One row a shift, with its p-value once the test has finished",
    ),
    "graphml": Download(
        "-network-{t}.graphml",
        _graphml,
        "Network at this time (GraphML)",
        "For Gephi, Cytoscape, yEd or NetworkX",
        has_tests=True,
    ),
    "gexf": Download(
        ".gexf",
        lambda result, view: to_gexf(result),
        "Network through time (GEXF)",
        "For Gephi’s timeline",
        has_tests=True,
    ),
}
