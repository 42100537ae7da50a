"""The table of files that can be made of an analysis as it is on show."""

from collections.abc import Callable
from typing import NamedTuple

from tvgl.analysis.estimate import Estimate
from tvgl.errors import InputError
from tvgl.figures.periods import period_ends
from tvgl.io import saved
from tvgl.io.export import dated_edges, edges_at, plain_events, to_csv, to_graphml
from tvgl.io.gexf import to_gexf
from tvgl.io.python_script import python_lines
from tvgl.io.report import to_report
from tvgl.io.view import View


class Download(NamedTuple):
    ending: str
    content: Callable[[Estimate, View], bytes]
    label: str = ""  # Without one, it is not in the menu of exports.
    hint: str = ""
    has_tests: bool = False  # whether it holds the edges' intervals and q-values
    when: str = ""  # the menu offers it only while this holds of the page's state


def _edges(result: Estimate, view: View) -> bytes:
    moment = view.moment(result)
    return to_csv(edges_at(result, moment) if moment else dated_edges(result, view.cursor(result)))


def _comparison(result: Estimate, view: View, of: str) -> bytes:
    if not view.periods:
        raise InputError("No periods are being compared. Choose them with Two periods.")
    before, after = period_ends(result, view.periods)
    names = "before_start", "before_end", "after_start", "after_end"
    ends = dict(zip(names, (*before, *after), strict=True))
    return to_csv(result.compare(before, after, of).assign(**ends))


def _shocks(result: Estimate, view: View) -> bytes:
    shocks = result.shocks()
    return to_csv(shocks.assign(signals=shocks["signals"].map("; ".join)))


DOWNLOADS = {
    "analysis": Download(saved.SUFFIX, lambda result, view: saved.contents_of(result).to_bytes()),
    "python": Download(".py", lambda result, view: python_lines(result).encode()),
    "report": Download(
        ".html",
        lambda result, view: to_report(result, result.events(workers=1)),
        "Report (HTML)",
        "Findings, network, plots and settings, in one file that opens anywhere",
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
        lambda result, view: to_csv(dated_edges(result)),
        "Edges at all times (CSV)",
        "One row an edge and slice",
        has_tests=True,
    ),
    "period-pairs": Download(
        "-periods-pairs.csv",
        lambda result, view: _comparison(result, view, "pairs"),
        "Two periods, by pair (CSV)",
        "One row a pair, with its net and plain correlation in each period, and p-values",
        when="compared",
    ),
    "period-signals": Download(
        "-periods-signals.csv",
        lambda result, view: _comparison(result, view, "signals"),
        "Two periods, by signal (CSV)",
        "Each signal’s level and volatility in each period, with p-values",
        when="compared",
    ),
    "events": Download(
        "-events.csv",
        lambda result, view: to_csv(plain_events(result.events(workers=1))),
        "Events (CSV)",
        "One row an event, with its signals, p-value and sentence",
    ),
    "shocks": Download(
        "-shocks.csv",
        _shocks,
        "Shocks (CSV)",
        "One row a sudden move, with its signals, size and sentence",
    ),
    "shifts": Download(
        "-shifts.csv",
        lambda result, view: to_csv(result.shifts()),
        "Shifts (CSV)",
        "One row a shift, with its p-value once the test has finished",
    ),
    "graphml": Download(
        "-network-{t}.graphml",
        lambda result, view: to_graphml(result, view.cursor(result), view.moment(result)),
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
