"""The models for markets and sensors, on simulated truth and on real stocks and a real drive."""

import warnings
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tvgl
from benchmarks.accuracy.case_studies import DRIVING, TURNS
from benchmarks.accuracy.measures import f1_score
from benchmarks.accuracy.problems import PROBLEMS, ROWS
from benchmarks.accuracy.report import print_table, spread
from benchmarks.accuracy.simulated_market import Market, simulated_market
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import prepare_for_model
from tvgl.api.result import Result

WINDOW = 20
CASES: dict[str, dict[str, Any]] = {
    "One factor, GARCH, a threefold crisis": {},
    "Each signal with its own GARCH": {"garch": "apart"},
    "No factor": {"factors": 0},
    "Three factors": {"factors": 3},
    "Loadings that move": {"drift": 0.3},
    "Heavy tails, t(4)": {"freedom": 4},
    "Edges half as strong": {"weak": True},
    "A new network halfway": {"change": 500},
    "12 signals": {"signals": 12},
}
# regain's α, τ and β = η. Its best lie along a ridge of τ / α; β = 2 and β = 15 do worse.
LATENT_GRID = tuple((a, a * ratio, 5.0) for a in (0.05, 0.07, 0.1) for ratio in (3.5, 4.5, 6))
DRAWS = ((100, 10), (200, 3), (None, 1))  # of so many stocks, so many times
PARKED = ((0, 10), (100, 112), (195, 204))  # seconds in which the wheel is at rest too


def market_table(seeds: range) -> None:
    rows = []
    for label, case in CASES.items():
        scores = pd.DataFrame(_market_scores(simulated_market(seed, **case)) for seed in seeds)
        factors = scores["factors"].value_counts().sort_index()
        found = ", ".join(f"{count} in {runs}" for count, runs in factors.items())
        cells = [spread(scores["auto"], 2)]
        rows.append([label, *cells, f"{scores['swelling'].max():.2f}", found])
    header = ["Simulated market", "Edge F1, auto"]
    print_table("Markets", [*header, "Most edges in the crisis, ×", "Factors found"], rows)


def latent_table(seeds: range) -> None:
    """regain's latent model, at the one setting that scores best with the truth in hand."""
    markets = [simulated_market(seed) for seed in seeds]
    scores = pd.DataFrame({at: [latent_f1(each, *at) for each in markets] for at in LATENT_GRID})
    best = scores.mean().idxmax()
    setting = "regain's latent model, α = {:g}, τ = {:g}, β = η = {:g}".format(*best)
    rows = [[setting, spread(scores[best], 2)]]
    for model in ("paper", "auto"):
        ours = pd.Series(
            [edge_f1(tvgl.fit(each.table, WINDOW, model=model), each) for each in markets]
        )
        rows.append([f"TVGL, {model}", spread(ours, 2)])
    print_table("Against a latent model", ["Method", "Edge F1"], rows)


def auto_table(seeds: range) -> None:
    """Where "auto" picks the paper's model the two fits are one, so only the others are scored."""
    rows = []
    for name in ("global", "local", "weak", "three shifts", "p = 30", "t(4)", "AR(1)"):
        chosen, scores = [], []
        for truth in map(PROBLEMS[name], seeds):
            chosen.append(prepare_for_model(truth.table, Settings(model="auto"))[0])
            if chosen[-1] != "paper":
                fits = (tvgl.fit(truth.table, ROWS, model=model) for model in ("auto", "paper"))
                scores.append([f1_score(fit.precision, truth.precision, False) for fit in fits])
        counts = ", ".join(f"{k} in {n}" for k, n in pd.Series(chosen).value_counts().items())
        runs = pd.DataFrame(scores, columns=["auto", "paper"])
        rows.append([name, counts, *(spread(runs[model], 2) for model in runs)])
    header = ["Problem", "Chosen", "Edge F1 where it is not the paper's", "The paper's there"]
    print_table("The paper's problems", header, rows)


def sector_table(folder: Path) -> None:
    sectors = pd.read_csv(folder / "stocks" / "sectors.csv", index_col=0)["Sector"]
    rows = []
    for years, (size, draws) in product(("2007_2011", "2018_2021"), DRAWS):
        prices = tvgl.read(folder / "stocks" / f"sp500_{years}.csv.gz")
        size = size or prices.shape[1]
        tables = (prices.sample(size, axis=1, random_state=1_000 + seed) for seed in range(draws))
        fits = (tvgl.fit(table, "M", model="auto") for table in tables)
        shares, fewest, swelling = np.transpose([sector_scores(fit, sectors) for fit in fits])
        cells = f"{shares.min():.0%}", f"{fewest.min():.0f}", f"{swelling.max():.2f}"
        rows.append([years.replace("_", "–"), size, draws, *cells])
    header = ["Years", "Stocks", "Draws", "Within a sector, at least", "Fewest edges"]
    print_table("Real stocks", [*header, "Most edges, × the median"], rows)


def sector_scores(result: Result, sectors: pd.Series) -> tuple[float, int, float]:
    """The share of edges within a sector, the fewest in a slice, and the most over the median."""
    sector = sectors.reindex(result.names).to_numpy(dtype=object)
    slices_joined = np.triu(np.count_nonzero(result.precision, axis=0), 1)
    within = slices_joined[sector[:, None] == sector].sum() / slices_joined.sum()
    counts = result.edge_counts
    return within, counts.min(), counts.max() / np.median(counts)


def drive_table(folder: Path) -> None:
    drive, rows = tvgl.read(folder / "car" / "openxc_drive.trace"), []
    for model in ("paper", "auto"):
        result = tvgl.fit(drive, "1s", penalty="laplacian", model=model)
        area, parked = steering_scores(result)
        rows.append([result.settings.model, f"{area:.2f}", parked, np.median(result.edge_counts)])
    print_table("The raw drive", ["Model", "AUC", "Parked slices with an edge", "Edges"], rows)


def steering_scores(result: Result) -> tuple[float, int]:
    """How well the steering's ties tell turns from straights; and parked slices that have any."""
    from sklearn.metrics import roc_auc_score

    steering = result.names.index("steering_wheel_angle")
    ties = np.abs(result.partial_correlation[:, steering]).sum(axis=1) - 1
    middles = (result.times.to_numpy() + result.slices.ends.to_numpy()) / 2

    def within(*spans: tuple[float, float]) -> np.ndarray:
        return np.any([(start <= middles) & (middles <= stop) for start, stop in spans], axis=0)

    driving = within(DRIVING)
    area = roc_auc_score(within(*TURNS)[driving], ties[driving])
    return area, int(np.count_nonzero(ties[within(*PARKED)] > 1e-12))


def _market_scores(market: Market) -> dict[str, float]:
    result = tvgl.fit(market.table, WINDOW, model="auto")
    loud = np.isin(result.slices.bounds[:-1], np.arange(len(market.table))[market.crisis])
    swelling = result.edge_counts[loud].mean() / result.edge_counts[~loud].mean()
    return {
        "auto": edge_f1(result, market),
        "swelling": swelling,
        "factors": result.settings.factors,
    }  # type: ignore


def edge_f1(result: Result, market: Market) -> float:
    changed = result.slices.bounds[:-1] >= (market.change or np.inf)
    return f1_score(result.precision, market.precision[changed.astype(int)], diagonal=False)


def latent_f1(market: Market, alpha: float, tau: float, beta: float, rho: float = 1.0) -> float:
    from regain.covariance.latent_time_graphical_lasso_ import latent_time_graphical_lasso

    covariances = tvgl.fit(market.table, WINDOW, lam=1, beta=0).slices.covariances
    off_diagonal = 1 - np.eye(covariances.shape[1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        precision = latent_time_graphical_lasso(
            covariances,
            alpha=alpha * off_diagonal,
            tau=tau,
            beta=beta,
            eta=beta,
            rho=rho,
            psi="l1",
            phi="l1",
            max_iter=300,
            compute_objective=False,
        )[0]
    # Its iterate is not exactly sparse, so it is also given its best threshold.
    truth = np.broadcast_to(market.precision[0], precision.shape)
    return max(f1_score(np.abs(precision) > cut, truth, False) for cut in (0, 1e-3, 0.01, 0.1))
