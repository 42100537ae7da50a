"""What `tvgl.fit` and `tvgl.load` return."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tvgl.analysis.baselines import baseline
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import moment_at
from tvgl.analysis.regimes.find import Regimes
from tvgl.api.display import DisplayedRegimes, result_figure, result_html
from tvgl.io import export, saved
from tvgl.io.report import to_report
from tvgl.monitoring.check import Check
from tvgl.parallel.long_work import Cancel, LongWork, Progress
from tvgl.parallel.notebook import shows_progress
from tvgl.storage import output


class Result(Estimate):
    """T networks over p signals, from `tvgl.fit` or `tvgl.load`. Treat its arrays as read-only.

    Attributes:
        table: the input, or the run that was picked.
        settings: the modelling arguments of `fit`, as chosen: `settings.lam`, `settings.window`…
        notes: what was assumed, chosen or skipped, in words.
        selection: the search behind an "auto" penalty, λ or β; else None.
        solution: the solver's answer, with `gap` and `converged`; for a guided fit, those of the
            weighted problem.
    """

    def at(self, time: Any) -> np.ndarray:
        """The network at any time within the run, between slices too.

        Args:
            time: a date, or a number of seconds or rows. A slice stands at its first row's time.

        Returns:
            The (p, p) precision: the nearer slice's, or under the Laplacian a linear interpolation.
        """
        return moment_at(self, time).precision

    @shows_progress
    def baseline(self, method: str, lam: float | None = None, **work: Any) -> "Result":
        """The same slices by one of the paper's baselines.

        Args:
            method: "static" fits each slice alone, and "kernel" a moving average of the slices.
            lam: λ; by default this result's.
            work: `progress`, `cancel`, `workers` and `client`, as for `tvgl.fit`.

        Returns:
            Another `Result`.
        """
        return Result.of(baseline(self, method, lam, **work))

    @shows_progress
    def regimes(
        self,
        count: int | str = "auto",
        *,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        workers: int | str = "auto",
        client: Any = None,
    ) -> Regimes:
        """The states that the data keeps coming back to, told by levels, swings and networks.

        The penalty, λ, β and the window play no part in the labels. Nothing is drawn at random.

        Args:
            count: how many regimes, from 1 to 30; or "auto", which may find just one.
            progress, cancel, workers, client: as for `tvgl.fit`.

        Returns:
            `.labels`, each row's regime on the table's index, from 0 in order of first appearance;
            `.summary`, a row a regime with regime, share, visits and text; `.edges(k)`, a regime's
            network; `.visits`, a row a visit; and `.runs`, each run's share of each regime.

        Raises:
            InputError: there are fewer than 40 rows, or than 20 for each regime asked for.
        """
        found = self.found_regimes(count, LongWork(progress, cancel, workers, client))
        return DisplayedRegimes(**vars(found), _result=self)

    @shows_progress
    def check(
        self,
        table: Any,
        tolerance: float | Mapping[str, float] | None = None,
        *,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        workers: int | str = "auto",
        client: Any = None,
    ) -> Check:
        """Hold a run against this result's data, which is taken to be good.

        Each signal is predicted from the others and from the past, in each regime. The limits come
        from held-out parts of the good data. The penalty, λ, β and the window play no part.

        Args:
            table: the run, at the same rate. Its signals are matched by name.
            tolerance: the least change that matters, in the signals' own units: by name, or one
                number for all.
            progress, cancel, workers, client: as for `tvgl.fit`.

        Returns:
            `.scores`, like `table`, where over 1 is outside normal; `.expected` and its `.margin`;
            `.incidents`, worst first; and `.notes`.

        Raises:
            InputError: the rates differ, no signal matches, or there are under 40 good rows.
        """
        work = LongWork(progress, cancel, workers, client)
        return self.as_reference.check(table, tolerance, work)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the data, settings and result as one file, which `tvgl.load` opens.

        Args:
            path: the file to write, by custom ending in ".tvgl".
        """
        with output(path) as file:
            saved.contents_of(self).write(file)

    def report(self, path: str | os.PathLike[str], **work: Any) -> None:
        """Write the findings, pictures and settings as one HTML file that needs no server.

        Args:
            path: the file to write.
            work: `progress`, `cancel`, `workers` and `client`, as for `tvgl.fit`.
        """
        page = to_report(self, **work)
        with output(path) as file:
            file.write(page)

    def plot(self, time: Any = None) -> Any:
        """Draw one network over the deviation and the heatmap.

        Args:
            time: as for `at`. By default the leading event, if the events are known, or else the
                largest deviation.

        Returns:
            A Plotly figure.
        """
        return result_figure(self, time)

    def _repr_html_(self) -> str:
        return result_html(self)

    def to_networkx(self, t: int) -> Any:
        """One slice's network, for NetworkX.

        Args:
            t: the slice's number; a negative one counts from the end.

        Returns:
            A graph with a node a signal, whose edges carry their partial correlations.
        """
        return export.to_networkx(self, self.edges(t), time=str(self.times[t]))


def load(path: str | os.PathLike[str]) -> Result:
    """Open a saved analysis. Nothing is solved again.

    Args:
        path: a file that `result.save` or the dashboard wrote.

    Returns:
        The `Result` that was saved.
    """
    return Result.of(saved.load(Path(path).expanduser(), str(path)))
