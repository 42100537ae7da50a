"""What `tvgl.fit` and `tvgl.load` return."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from tvgl.analysis.baselines import baseline
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import moment_at
from tvgl.api.display import result_figure, result_html
from tvgl.io import export, saved
from tvgl.io.report import to_report
from tvgl.parallel.notebook import shows_progress
from tvgl.storage import output


class Result(Estimate):
    """T networks over p signals, and all that can be done with them."""

    def at(self, time: Any) -> np.ndarray:
        """The (p, p) precision matrix at any time within the run."""
        return moment_at(self, time).precision

    @shows_progress
    def baseline(self, method: str, lam: float | None = None, **work: Any) -> "Result":
        """The same slices by one of the paper's baselines: "static" or "kernel"."""
        return Result.of(baseline(self, method, lam, **work))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the data, settings and result as one file, which `tvgl.load` opens."""
        with output(path) as file:
            saved.contents_of(self).write(file)

    def report(self, path: str | os.PathLike[str], **work: Any) -> None:
        """Write the findings, pictures and settings as one HTML file that needs no server."""
        page = to_report(self, self.events(**work))
        with output(path) as file:
            file.write(page)

    def plot(self, time: Any = None) -> Any:
        """A Plotly figure of the network at `time`, over the deviation and the heatmap.

        Without a time it is at the leading event, if `events` has been called, or else at the
        largest deviation.
        """
        return result_figure(self, time)

    def _repr_html_(self) -> str:
        return result_html(self)

    def to_networkx(self, t: int) -> Any:
        """The network of slice number `t`, as a NetworkX graph."""
        return export.to_networkx(self, self._slice_number(t))


def load(path: str | os.PathLike[str]) -> Result:
    """Open an analysis that `result.save` or the dashboard wrote. Nothing is solved again."""
    return Result.of(saved.load(Path(path).expanduser(), str(path)))
