"""The files that the dashboard hands out."""

import io
from typing import Any

import pandas as pd
from dash import dcc

from tvgl.api.result import Result
from tvgl.errors import InputError
from tvgl.io import export, saved
from tvgl.io.python_script import python_lines

KINDS = {
    "analysis": "Whole analysis (.tvgl)",
    "edges": "Edges at this time (CSV)",
    "all-edges": "Edges at all times (CSV)",
    "shifts": "Shifts (CSV)",
    "graphml": "Network at this time (GraphML)",
    "python": "Python script",
}
MAX_EDGE_ROWS = 2_000_000


def download(
    result: Result, kind: str, t: int, shifts: pd.DataFrame | None = None
) -> dict[str, Any]:
    """The data for a `dcc.Download`. Pass `shifts` once they have been tested, for the p-values."""
    content, ending = _build(result, kind, t, shifts)
    return dcc.send_bytes(content, export.file_name(result, ending))


def _build(result: Result, kind: str, t: int, shifts: pd.DataFrame | None) -> tuple[bytes, str]:
    match kind:
        case "analysis":
            file = io.BytesIO()
            saved.contents_of(result).write(file)
            return file.getvalue(), saved.SUFFIX
        case "edges":
            return export.to_csv(export.dated_edges(result, t)), f"-edges-{t}.csv"
        case "all-edges":
            _check_edge_rows(int(result.edge_counts.sum()))
            return export.to_csv(export.dated_edges(result)), "-edges.csv"
        case "shifts":
            return export.to_csv(result.shifts() if shifts is None else shifts), "-shifts.csv"
        case "graphml":
            return export.to_graphml(result, t), f"-network-{t}.graphml"
        case "python":
            return python_lines(result, t).encode(), ".py"
    raise InputError(f"Unknown export {kind!r}. Choose one of: {', '.join(KINDS)}.")


def _check_edge_rows(rows: int) -> None:
    if rows > MAX_EDGE_ROWS:
        raise InputError(
            f"The edges at all times make {rows:,} rows, and the limit is {MAX_EDGE_ROWS:,}. "
            "Raise λ, choose a longer window, or save the analysis and open it in Python."
        )
