"""The guided fit: its edges, its intervals and its changes, beside the plain optimum and peers."""

import json
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import false_discovery_control, norm

import tvgl
from benchmarks.accuracy import models
from benchmarks.accuracy.measures import measure
from benchmarks.accuracy.models import CASES
from benchmarks.accuracy.problems import PROBLEMS
from benchmarks.accuracy.report import print_table, share, spread
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.analysis.networks import partial_correlation
from tvgl.data.examples.synthetic import sample_regimes

MERGERS = ("AON", "WLTW"), ("AMD", "XLNX"), ("INFO", "SPGI"), ("ADI", "MXIM"), ("FLIR", "TDY")


def guided(table: pd.DataFrame, refine: bool = True, **more: object) -> tvgl.Result:
    options: dict = {"model": "auto", "penalty": "l1", "refine": refine, "workers": 1} | more
    return tvgl.fit(table, **options)


def network(random: np.random.Generator, signals: int, edges: int, strength: float) -> np.ndarray:
    """A precision matrix with so many partial correlations of ± `strength`."""
    first, second = np.triu_indices(signals, 1)
    while True:
        chosen, precision = random.choice(len(first), edges, replace=False), np.eye(signals)
        signs = strength * random.choice([-1, 1], edges)
        precision[first[chosen], second[chosen]] = precision[second[chosen], first[chosen]] = signs
        if np.linalg.eigvalsh(precision)[0] > 0.05:
            return precision


def edge_f1(found: np.ndarray, truth: np.ndarray) -> float:
    found, truth = np.triu(found != 0, 1), np.triu(truth != 0, 1)
    return 2 * np.sum(found & truth) / (found.sum() + np.broadcast_to(truth, found.shape).sum())


def plain_test(rows: np.ndarray) -> np.ndarray:
    """Fisher's z of each partial correlation, at a false discovery rate of 5%."""
    (count, signals), pairs = rows.shape, np.triu_indices(rows.shape[1], 1)
    z = np.arctanh(partial_correlation(np.linalg.inv(np.cov(rows.T)))[pairs])
    found = np.zeros((signals, signals))
    found[pairs] = (
        false_discovery_control(2 * norm.sf(np.abs(z) * np.sqrt(count - signals - 1))) <= 0.05
    )
    return found


def lasso_by_cross_validation(rows: np.ndarray) -> np.ndarray:
    from sklearn.covariance import GraphicalLassoCV

    with warnings.catch_warnings(action="ignore"):
        return GraphicalLassoCV().fit(rows / rows.std(axis=0)).precision_


def by_regain(result: tvgl.Result, lam: float, beta: float) -> np.ndarray:
    from regain.covariance.time_graphical_lasso_ import time_graphical_lasso

    covariances = result.slices.covariances
    alpha = lam * (1 - np.eye(covariances.shape[1]))
    with warnings.catch_warnings(action="ignore"):
        found = time_graphical_lasso(
            covariances, alpha, beta=beta, psi="l1", max_iter=500, compute_objective=False
        )[0]
    return found * (np.abs(found) > 1e-3)


def change_f1(precision: np.ndarray, shift: int) -> float:
    """Of the spikes over a tenth of the tallest, against one true shift, to within a slice."""
    sizes = np.linalg.norm(np.diff(precision, axis=0), axis=(1, 2))
    spikes = np.flatnonzero(sizes > sizes.max() / 10) + 1
    return 2 * np.any(np.abs(spikes - shift) <= 1) / (len(spikes) + 1)


def weak_edges(seed: int, peers: bool = False) -> dict[str, tuple[float, float]]:
    """Edge F1 and change F1. The static methods are told the date."""
    random = np.random.default_rng(seed)
    truth = sample_regimes(random, [network(random, 20, 20, 0.17) for _ in range(2)], [25], 50, 20)
    fits = {"Guided": (result := guided(truth.table, window=20)).precision}
    if peers:
        fits["Plain optimum, automatic"] = guided(truth.table, False, window=20).precision
        halves = np.split(truth.table.to_numpy(), 2)
        for name, method in STATIC.items():
            fits[f"{name}, told the date"] = np.repeat(list(map(method, halves)), 25, axis=0)
        for lam in (0.06, 0.09, 0.12):
            fits[f"regain, λ = {lam}, β = 1"] = by_regain(result, lam, 1.0)
    return {name: (edge_f1(fit, truth.precision), change_f1(fit, 25)) for name, fit in fits.items()}


STATIC = {"The plain test": plain_test, "GraphicalLassoCV": lasso_by_cross_validation}


def weak_table(seeds: range) -> None:
    runs = [weak_edges(seed, peers=True) for seed in seeds]
    rows = ([name, *np.mean([run[name] for run in runs], axis=0).round(2)] for name in runs[0])
    print_table(
        "Edges of 0.17, and a new network halfway", ["Method", "Edge F1", "Change F1"], rows
    )


def shifts_table(seeds: range) -> None:
    """The paper's problems under its own model, and a market, with only the window given."""

    def row(name: str) -> list[str]:
        truths = [PROBLEMS[name](seed) for seed in seeds]
        fits = (
            guided(each.table, model="paper", penalty="l2", window=10, transform="none")
            for each in truths
        )
        runs = pd.DataFrame(map(measure, fits, truths))
        return [
            name,
            spread(runs["f1_edges"], 2),
            *(share(runs[k]) for k in ("exact", "right_count", "node")),
        ]

    def market(name: str) -> list[str]:
        markets = [simulated_market(seed, **CASES[name]) for seed in seeds]
        scores = pd.Series(
            [models.edge_f1(guided(each.table, window=20), each) for each in markets]
        )
        return [f"Market: {name}", spread(scores, 2), "–", "–", "–"]

    problems = ("global", "local", "weak", "none", "three shifts", "t(4)", "AR(1)")
    header = ["Problem", "Edge F1", "Exact slice", "Right number of shifts", "Right node"]
    print_table("The guided fit", header, [*map(row, problems), *map(market, CASES)])


def _steady(seed: int, signals: int = 20, rows: int = 1_000, strength: float = 0.25) -> tuple:
    random = np.random.default_rng(seed)
    precision = network(random, signals, signals, strength)
    return sample_regimes(random, [precision], [], rows, 1).table, precision


def _with_memory(seed: int) -> tuple:
    table, precision = _steady(seed)
    return pd.DataFrame(lfilter([1.0], [1.0, -0.8], table, axis=0)).add_prefix("x"), precision


def _heavy_tailed(seed: int) -> tuple:
    table, precision = _steady(seed)
    return table / np.sqrt(
        np.random.default_rng([seed, 1]).chisquare(4, (len(table), 1))
    ), precision


def _market(seed: int) -> tuple:
    market = simulated_market(seed)
    return market.table, market.precision[0]


KNOWN: dict[str, Callable[[int], tuple]] = {
    "Gaussian": _steady,
    "AR(1) at 0.8": _with_memory,
    "t(4)": _heavy_tailed,
    "A market": _market,
    "200 signals on 150 rows": lambda seed: _steady(seed, 200, 150, 0.28),
}


def calibration(name: str, seed: int, model: str = "auto") -> np.ndarray:
    """False edges, edges drawn, true edges whose interval covers, and true edges."""
    table, precision = KNOWN[name](seed)
    result, truth = guided(table, model=model), partial_correlation(precision)
    first, second = np.nonzero(np.triu(precision, 1))
    tests = result.evidence.of_pairs(0, first, second)
    covered = (tests["low"] <= truth[first, second]) & (truth[first, second] <= tests["high"])
    drawn = np.triu(result.precision[0], 1) != 0
    return np.array([np.sum(drawn & (precision == 0)), drawn.sum(), covered.sum(), len(first)])


def calibration_table(seeds: range) -> None:
    def row(name: str, model: str) -> list[str]:
        false, drawn, covered, true = np.sum([calibration(name, seed, model) for seed in seeds], 0)
        return [
            name,
            model,
            *(f"{part:.0%}" for part in (false / drawn, covered / true, (drawn - false) / true)),
        ]

    rows = (
        row(name, model)
        for name in KNOWN
        for model in ("auto", "paper")[: 1 + (name != "A market")]
    )
    print_table(
        "Edges with q ≤ 0.05",
        ["Data", "Model", "False", "Intervals cover", "True ones found"],
        rows,
    )


def netsim_scores(folder: Path, peers: bool = False) -> dict[str, list[float]]:
    home, scores = folder / "labelled" / "netsim", dict[str, list[float]]()
    for name, pairs in json.loads((home / "edges.json").read_text()).items():
        table = tvgl.read(home / name)
        truth = np.zeros((table.shape[1],) * 2)
        truth[tuple(np.sort(pairs, axis=1).T)] = 1
        fits = {"Guided": guided(table).precision}
        if peers:
            fits["Plain optimum, automatic"] = guided(table, False).precision
            fits |= {method: fit(table.to_numpy()) for method, fit in STATIC.items()}
        for method, fit in fits.items():
            scores.setdefault(method, []).append(edge_f1(fit, truth))
    return scores


def shuffled_stocks(folder: Path, seeds: range) -> Iterator[tuple[bool, bool]]:
    """Whether unchanging stocks have a spike, and whether one that becomes another is brightest."""
    prices = pd.read_csv(
        folder / "stocks" / "sp500_2018_2021.csv.gz", index_col=0, parse_dates=True
    )
    sectors = pd.read_csv(folder / "stocks" / "sectors.csv", index_col=0)["Sector"].reindex(
        prices.columns
    )
    returns = np.log(prices).diff().iloc[1:]
    for seed in seeds:
        random = np.random.default_rng(seed)
        chosen = random.choice(sectors.dropna().unique(), 6, replace=False)
        members = [
            random.choice(sectors.index[sectors == each], 6, replace=False) for each in chosen
        ]
        shuffled = returns.iloc[random.permutation(len(returns))].set_axis(returns.index)
        table = shuffled[[name for some in members for name in some[:5]]].copy()
        has_spike = bool(guided(100 * np.exp(table.cumsum())).deviation.any())
        row = int(random.integers(300, 700))
        table.iloc[row:, 0] = shuffled[members[1][5]].iloc[row:]
        result = guided(100 * np.exp(table.cumsum()))
        t, node = np.unravel_index(result.node_change.argmax(), result.node_change.shape)
        yield has_spike, node == 0 and abs(result.times[t] - table.index[row]).days <= 30


def merger_ranks(folder: Path) -> list[int]:
    result = guided(tvgl.read(folder / "stocks" / "sp500_2018_2021.csv.gz"))
    cells = pd.DataFrame(result.node_change, columns=result.names)
    return [int(np.sum(result.node_change >= cells[list(pair)].max(axis=None))) for pair in MERGERS]


def overlaps() -> dict[str, float]:
    """Jaccard's, of the stock example's edges over all slices."""

    def edges(table: pd.DataFrame) -> set[tuple]:
        found = np.triu(guided(table, window="M").precision[:, :20, :20], 1)
        return set(map(tuple, np.argwhere(found)))

    table = tvgl.example("stocks")
    noise = 100 * np.exp(np.random.default_rng(0).normal(0, 0.02, len(table)).cumsum())
    changed = {
        "a copied column": table.assign(cents=100 * table["KO"]),
        "a noise column": table.assign(noise=noise),
        "three rows fewer": table.iloc[3:],
    }
    given = edges(table)
    found = {name: edges(each) for name, each in changed.items()}
    return {name: len(given & each) / len(given | each) for name, each in found.items()}


def real_table(folder: Path) -> None:
    spikes, right = np.mean(list(shuffled_stocks(folder, range(10_000, 10_100))), axis=0)
    rows: list[list[object]] = [
        ["30 stocks, days shuffled: a spike", f"{spikes:.0%}"],
        ["One becomes another company: the brightest cell is right", f"{right:.0%}"],
        ["The mergers' places among the brightest cells", merger_ranks(folder)],
        *(
            [f"NetSim, {name}: edge F1", f"{np.mean(f1):.2f}"]
            for name, f1 in netsim_scores(folder, True).items()
        ),
        *(
            [f"The stock example with {name}: overlap", f"{part:.2f}"]
            for name, part in overlaps().items()
        ),
    ]
    print_table("The guided fit on real data", ["Measure", "Result"], rows)
