"""`tvgl check` of 200 simulated runs on a Dask cluster: `python -m benchmarks.check_cluster`."""

import contextlib
import io
import tempfile
import time
from pathlib import Path

from distributed import LocalCluster

from benchmarks.accuracy.unchanging import sensors
from benchmarks.speed.table import heading, row
from tvgl import cli

RUNS, ROWS, SIGNALS = 200, 10_000, 20


def seconds(*words: object) -> float:
    began = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        status = cli.main(["check", *map(str, words)])
    assert status in (0, 3), status
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        good, runs = Path(name, "good.csv"), Path(name, "runs")
        runs.mkdir()
        for seed, path in enumerate([good, *(runs / f"{k}.csv" for k in range(RUNS))]):
            sensors(seed, 0.8, signals=SIGNALS, rows=ROWS).round(3).to_csv(path, index=False)
        heading("Dask workers", "Seconds", "Faster by")
        times = []
        for workers in (1, 2):
            with LocalCluster(
                n_workers=workers, threads_per_worker=1, dashboard_address=None
            ) as cluster:
                flags = "--reference", good, "--scheduler", cluster.scheduler_address
                seconds(*[good] * 4, *flags)  # loads the kernels
                times.append(seconds(runs, *flags))
            row(workers, f"{times[-1]:.1f}", f"{times[0] / times[-1]:.2f}×")


if __name__ == "__main__":
    main()
