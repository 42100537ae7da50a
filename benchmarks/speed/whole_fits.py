"""From a table to an answer: beside regain's latent model, and on hundreds of signals."""

import time
from functools import partial
from statistics import mean
from typing import Any

import tvgl
from benchmarks.accuracy import models
from benchmarks.accuracy.simulated_market import Market, simulated_market
from benchmarks.speed import release
from benchmarks.speed.peers import best_time
from benchmarks.speed.table import heading, row
from tests import outside_data
from tvgl.data.examples.synthetic import global_shift


def latent_model(budget: float) -> None:
    """regain gets its best setting and ρ for free. TVGL's time includes its search."""
    markets = [simulated_market(seed) for seed in range(3)]
    alpha, tau, beta = max(models.LATENT_GRID, key=lambda at: models.latent_f1(markets[0], *at))
    latent = partial(models.latent_f1, alpha=alpha, tau=tau, beta=beta)
    scores = {rho: latent(markets[0], rho=rho) for rho in (0.25, 1, 4, 16)}
    accurate = [rho for rho, score in scores.items() if score > max(scores.values()) - 0.02]
    rho = min(accurate, key=lambda rho: best_time(partial(latent, markets[0], rho=rho), 1))

    def ours(market: Market) -> float:
        result = tvgl.fit(market.table, models.WINDOW, model="auto", workers=1)
        return models.edge_f1(result, market)

    setting = f"α = {alpha:g}, τ = {tau:g}, β = η = {beta:g}, ρ = {rho}"
    heading("Method", "Seconds", "Edge F1")
    for name, score in ("TVGL", ours), (f"regain, {setting}", partial(latent, rho=rho)):
        seconds = mean(best_time(partial(score, market), 2) for market in markets)
        row(name, f"{seconds:.2f}", f"{mean(map(score, markets)):.2f}")


def many_signals(budget: float) -> None:
    """`tvgl.fit` with everything but the model left to its default."""
    market = simulated_market(0, 2000).table
    fits = [
        ("2,000 simulated signals, a global shift", global_shift(0, 2000).table, "paper"),
        ("2,000 simulated signals, a market", market, "auto"),
        ("2,000 simulated signals, a market", market, "paper"),
    ]
    if outside_data.FOLDER.is_dir():
        prices = tvgl.read(outside_data.FOLDER / "stocks" / "sp500_2018_2021.csv.gz")
        fits.insert(0, ("489 stocks", prices, "auto"))
        print(f"On 489 stocks the search costs {_search_cost(prices, 'auto'):.1f} final solves.\n")
    heading("Table", "Model", "Seconds", "Peak memory, GB")
    for name, table, model in fits:
        call = "fit", table.iloc[:200, :130], table, {"model": model}
        (fit,) = release.measure(release.PRESENT, call)
        row(name, model, f"{fit['seconds']:.1f}", f"{fit['peak'] / 1e9:.1f}")


def _search_cost(table: Any, model: str) -> float:
    began: dict[str, float] = {}

    def note(fraction: float, message: str) -> None:
        began.setdefault("search", time.perf_counter())
        if message.startswith("Choosing"):
            began["solve"] = time.perf_counter()

    tvgl.fit(table, model=model, progress=note)
    return (began["solve"] - began["search"]) / (time.perf_counter() - began["solve"])
