"""The present code against the last release, in turns."""

import tvgl
from benchmarks.speed import problems, release
from benchmarks.speed.problems import Case
from benchmarks.speed.table import heading, row
from benchmarks.speed.trial import Call
from tests import outside_data
from tvgl.engine.penalties import PENALTIES

_TIMES = "Baseline", "TVGL", "Faster by"


def small_problems(budget: float) -> None:
    cases = [(case, penalty) for case in problems.small() for penalty in PENALTIES]
    sizes = (10, 10), (20, 10), (50, 10), (200, 10), (10, 5000), (30, 1000), (100, 200)
    cases += [(problems.simulated(*size), "l2") for size in sizes]
    if outside_data.FOLDER.is_dir():
        cases.append((problems.drive(), "laplacian"))
    heading("Problem", "Penalty", *_TIMES)
    times = _best_in_turns([case.call(penalty) for case, penalty in cases])
    for (case, penalty), (was, now) in zip(cases, times, strict=True):
        row(case.name, penalty, f"{was * 1e3:.1f} ms", f"{now * 1e3:.1f} ms", f"{was / now:.2f}×")


def large_problems(budget: float) -> None:
    cases: list[tuple[Case, str]] = []
    if outside_data.FOLDER.is_dir():
        rest = problems.market_rest()
        cases += [(rest, "l1"), (rest, "l2"), (problems.market_less_components(), "l2")]
        cases += [(problems.market(), "l2")]
    cases += [(problems.simulated(*size), "l2") for size in ((200, 200), (500, 10), (1000, 10))]
    heading("Problem", "Penalty", *_TIMES, "Iterations", "Peak memory, MB", "Answer, MB")
    for case, penalty in cases:
        (was,), (now,) = (release.measure(tree, case.call(penalty)) for tree in release.trees())
        sizes = (f"{was[key] / 1e6:,.1f} → {now[key] / 1e6:,.1f}" for key in ("peak", "size"))
        times = _seconds(was["seconds"], now["seconds"])
        row(case.name, penalty, *times, f"{was['iterations']} → {now['iterations']}", *sizes)


def findings(budget: float) -> None:
    """From a table to a guided fit and its events, on one worker."""
    tables = {"50,000 rows of 40 simulated sensors": problems.sensors()}
    if outside_data.FOLDER.is_dir():
        tables["489 stocks"] = tvgl.read(outside_data.FOLDER / "stocks" / "sp500_2018_2021.csv.gz")
    keywords = {"model": "auto", "penalty": "l1", "refine": True, "workers": 1}
    heading("Table", *_TIMES, "Peak memory, MB")
    for name, table in tables.items():
        call = "findings", table.iloc[:2000, :130], table, keywords
        turns = [release.measure(tree, call)[0] for _ in range(2) for tree in release.trees()]
        was, now = (min(turns[k::2], key=lambda turn: turn["seconds"]) for k in (0, 1))
        peaks = f"{was['peak'] / 1e6:,.0f} → {now['peak'] / 1e6:,.0f}"
        row(name, *_seconds(was["seconds"], now["seconds"]), peaks)


def search(budget: float) -> None:
    """`tvgl.fit` of the stock example, with λ and β automatic."""
    table, workers = tvgl.example(), ("auto", 1)
    heading("Workers", *_TIMES)
    times = _best_in_turns([("fit", table[:100], table, {"workers": each}) for each in workers])
    for each, pair in zip(workers, times, strict=True):
        row(each, *_seconds(*pair))


def _best_in_turns(calls: list[Call], rounds: int = 2) -> list[tuple[float, float]]:
    """For each call, the release's seconds and the present code's."""
    turns = [release.measure(tree, *calls) for _ in range(rounds) for tree in release.trees()]
    times = [[turn["seconds"] for turn in call] for call in zip(*turns, strict=True)]
    return [(min(each[::2]), min(each[1::2])) for each in times]


def _seconds(was: float, now: float) -> tuple[str, str, str]:
    return f"{was:.1f} s", f"{now:.1f} s", f"{was / now:.1f}×"
