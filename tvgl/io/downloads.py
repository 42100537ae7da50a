"""The table of files that can be made of an analysis at a slice `t`."""

from collections.abc import Callable
from typing import NamedTuple

from tvgl.analysis.estimate import Estimate
from tvgl.io import saved
from tvgl.io.export import dated_edges, plain_events, to_csv, to_graphml
from tvgl.io.gexf import to_gexf
from tvgl.io.python_script import python_lines
from tvgl.io.report import to_report


class Download(NamedTuple):
    ending: str
    content: Callable[[Estimate, int], bytes]
    label: str = ""  # Without one, it is not in the menu of exports.
    hint: str = ""
    has_tests: bool = False  # whether it holds the edges' intervals and q-values


def _shocks(result: Estimate, t: int) -> bytes:
    shocks = result.shocks()
    return to_csv(shocks.assign(signals=shocks["signals"].map("; ".join)))


DOWNLOADS = {
    "analysis": Download(saved.SUFFIX, lambda result, t: saved.contents_of(result).to_bytes()),
    "python": Download(".py", lambda result, t: python_lines(result, t).encode()),
    "report": Download(
        ".html",
        lambda result, t: to_report(result, result.events(workers=1)),
        "Report (HTML)",
        "Findings, network, plots and settings, in one file that opens anywhere",
    ),
    "edges": Download(
        "-edges-{t}.csv",
        lambda result, t: to_csv(dated_edges(result, t)),
        "Edges at this time (CSV)",
        "One row an edge, with its partial correlation, interval and q-value",
        has_tests=True,
    ),
    "all-edges": Download(
        "-edges.csv",
        lambda result, t: to_csv(dated_edges(result)),
        "Edges at all times (CSV)",
        "One row an edge and slice",
        has_tests=True,
    ),
    "events": Download(
        "-events.csv",
        lambda result, t: to_csv(plain_events(result.events(workers=1))),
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
        lambda result, t: to_csv(result.shifts()),
        "Shifts (CSV)",
        "One row a shift, with its p-value once the test has finished",
    ),
    "graphml": Download(
        "-network-{t}.graphml",
        to_graphml,
        "Network at this time (GraphML)",
        "For Gephi, Cytoscape, yEd or NetworkX",
        has_tests=True,
    ),
    "gexf": Download(
        ".gexf",
        lambda result, t: to_gexf(result),
        "Network through time (GEXF)",
        "For Gephi’s timeline",
        has_tests=True,
    ),
}
