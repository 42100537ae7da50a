"""What the pages of one app share."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import flask

from tvgl.dashboard.jobs.registry import Jobs
from tvgl.dashboard.store.analyses import Analyses
from tvgl.dashboard.store.datasets import Datasets
from tvgl.dashboard.store.uploads import Uploads
from tvgl.data.reader.overrides import Overrides

EXTENSION = "tvgl"


@dataclass(frozen=True)
class Services:
    datasets: Datasets
    jobs: Jobs
    analyses: Analyses
    follow: Path | None = None  # The growing file named on the command line.
    reading: Overrides | None = None  # How to read it.
    named: dict[str, Any] | None = None  # The `attrs["source"]` of the data named there.
    uploads: Uploads = field(default_factory=Uploads)

    def close(self) -> None:
        self.jobs.pool.close()


def services(server: flask.Flask | None = None) -> Services:
    """The services of `server`, by default the one that is handling this request."""
    return (server or flask.current_app).extensions[EXTENSION]
