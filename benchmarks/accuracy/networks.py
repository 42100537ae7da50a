"""How well networks and shifts are recovered: the paper's Table 1, harder cases, the criteria."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

import tvgl
from benchmarks.accuracy.measures import f1_score, measure
from benchmarks.accuracy.problems import PROBLEMS, ROWS
from benchmarks.accuracy.report import print_table, share, spread
from tvgl.analysis.settings import CRITERIA
from tvgl.api.result import Result
from tvgl.data.examples.synthetic import Truth
from tvgl.parallel.long_work import LongWork

Case = tuple[str, int]
Scores = list[dict[str, Any]]

# F1 and TD ratio in Table 1 of Hallac, Park, Boyd and Leskovec (2017).
PAPER = {
    "local": {
        "static": (0.646, 2.02),
        "kernel": (0.768, 2.41),
        "l1": (0.819, 27.9),
        "l2": (0.817, 23.3),
        "node": (0.853, 55.5),
    },
    "global": {
        "static": (0.496, 1.06),
        "kernel": (0.688, 1.80),
        "l1": (0.939, 47.6),
        "l2": (0.952, 38.6),
        "node": (0.943, 36.2),
    },
}
BASELINE_LAMS = (0.1, 0.14, 0.2, 0.28, 0.4, 0.56, 0.8)
HARDER = ("none", "three shifts", "p = 30", "drift", "t(4)", "AR(1)", "none, t(4)", "none, AR(1)")
COMPARED = ("global", "local", "three shifts", "t(4)", "AR(1)", "none, AR(1)")


def paper_table(seeds: range) -> None:
    scores = _collect(paper_case, PAPER, seeds)
    for problem, of_problem in scores.groupby("problem", sort=False):
        rows = []
        for (method, how), runs in of_problem.groupby(["method", "how"], sort=False):
            paper = "{}, {}".format(*PAPER[problem][method]) if how in ("AIC", "best λ") else ""
            rows.append([method, how, *_cells(runs), share(runs["node"]), paper])
        header = ["Method", "Tuning", *_HEADER, "Right node", "Paper's F1, TD ratio"]
        print_table(f"{problem.capitalize()} shift", header, rows)


def paper_case(case: Case) -> Scores:
    truth = PROBLEMS[case[0]](case[1])
    fits: dict[tuple[str, str], Result] = {}
    sliced = _fit(truth, lam=0.2, beta=1.0)
    for method in ("static", "kernel"):
        tried = (sliced.baseline(method, lam, workers=1) for lam in BASELINE_LAMS)
        fits[method, "best λ"] = _best(tried, truth, diagonal=True)
    for penalty in ("l1", "l2", "node"):
        fits[penalty, "AIC"] = _fit(truth, penalty=penalty, criterion="aic")
        fits[penalty, "default"] = _fit(truth, penalty=penalty)
    return _scores(case, truth, fits)


def like_table(seeds: range) -> None:
    scores = _collect(like_case, ("global", "local", "weak"), seeds)
    rows = [
        [*names]
        + [
            f"{spread(runs['f1_edges'], 2)}, {share(runs['exact'])}"
            for _, runs in of_method.groupby("problem", sort=False)
        ]
        for names, of_method in scores.groupby(["method", "how"], sort=False)
    ]
    header = ["Method", "Tuning", "Global shift", "Local shift", "Weak edges"]
    print_table("Like with like: edge F1, exact slice", header, rows)


def like_case(case: Case) -> Scores:
    """Every method with the same help: the λ that scores best against the truth."""
    truth, lams = PROBLEMS[case[0]](case[1]), (0.05, 0.07, *BASELINE_LAMS)
    default = _fit(truth)
    fits = {("TVGL", "default"): default}
    tried = (_fit(truth, lam=lam, beta=default.settings.beta) for lam in lams)
    fits["TVGL", "best λ"] = _best(tried, truth, diagonal=False)
    for method in ("kernel", "static"):
        tried = (default.baseline(method, lam, workers=1) for lam in lams)
        fits[method, "best λ"] = _best(tried, truth, diagonal=False)
    return _scores(case, truth, fits)


def harder_table(seeds: range) -> None:
    groups = _collect(harder_case, HARDER, seeds).groupby(["problem", "method", "how"], sort=False)
    rows = [
        [*names, *_cells(runs), spread(runs["shifts"], 1), share(runs["right_count"])]
        for names, runs in groups
    ]
    header = ["Problem", "Penalty", "Tuning", *_HEADER, "Shifts listed", "Right number"]
    print_table("Harder cases", header, rows)


def harder_case(case: Case) -> Scores:
    truth = PROBLEMS[case[0]](case[1])
    fits = {("l2", "default"): _fit(truth)}
    if case[0] == "drift":
        fits["laplacian", "default"] = _fit(truth, penalty="laplacian")
    return _scores(case, truth, fits)


def criteria_table(seeds: range) -> None:
    rows = []
    for problem, scores in _collect(criteria_case, COMPARED, seeds).groupby("problem", sort=False):
        cells = [
            f"{runs['f1'].mean():.2f}, {share(runs['exact'])}, {runs['shifts'].mean():.1f}"
            for _, runs in scores.groupby("how", sort=False)
        ]
        rows.append([problem, *cells])
    print_table("Criteria: F1, exact slice, shifts listed", ["Problem", *CRITERIA], rows)


def criteria_case(case: Case) -> Scores:
    truth = PROBLEMS[case[0]](case[1])
    return _scores(case, truth, {("l2", name): _fit(truth, criterion=name) for name in CRITERIA})


_HEADER = ("F1", "F1, edges only", "TD ratio", "Exact slice")


def _cells(runs: pd.DataFrame) -> list[str]:
    return [
        spread(runs["f1"]),
        spread(runs["f1_edges"]),
        spread(runs["ratio"], 1),
        share(runs["exact"]),
    ]


def _fit(truth: Truth, **keywords: Any) -> Result:
    return tvgl.fit(truth.table, window=ROWS, transform="none", workers=1, **keywords)


def _best(fits: Iterable[Result], truth: Truth, diagonal: bool) -> Result:
    return max(fits, key=lambda fit: f1_score(fit.precision, truth.precision, diagonal))


def _scores(case: Case, truth: Truth, fits: dict[tuple[str, str], Result]) -> Scores:
    return [
        {"problem": case[0], "method": method, "how": how, **measure(result, truth)}
        for (method, how), result in fits.items()
    ]


def _collect(run: Callable[[Case], Scores], problems: Iterable[str], seeds: range) -> pd.DataFrame:
    cases = [(problem, seed) for problem in problems for seed in seeds]
    return pd.DataFrame([row for scores in LongWork().run(run, cases) for row in scores])
