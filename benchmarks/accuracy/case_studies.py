"""The paper's three case studies on real data, by its authors' recipe and by our defaults."""

from pathlib import Path

import numpy as np
import pandas as pd

import tvgl
from benchmarks.accuracy.report import print_table
from tvgl.analysis import networks
from tvgl.api.result import Result
from tvgl.engine.attribution import node_change

AUTHORS_SIX = ["AAPL", "MSFT", "AMZN", "INTC", "BA", "FDX"]
PAPER_SIX = ["AAPL", "GOOGL", "AMZN", "INTC", "BA", "FDX"]
AUTHORS_LAM, AUTHORS_BETA = 0.18, 13.0
# Seconds into the town drive.
TURNS = ((39.1, 44.8), (64.7, 68.6), (119.8, 125.3), (151.5, 155.6))
DRIVING, STANDING, TURN_MARGIN = (23, 170), (99, 112), 2


def apple(folder: Path) -> None:
    changes = _authors_changes(folder)
    rows = [
        [label, *_by_recipe(changes[tickers], "node", first=93, slices=16, used=used)]
        for label, tickers, used in (
            ("Authors' recipe", AUTHORS_SIX, 2),
            ("The same, with all three rows of each slice", AUTHORS_SIX, 3),
        )
    ]
    prices = tvgl.read(folder / "stocks" / "paper7_2009_2011.csv")[PAPER_SIX]
    for label, table in (
        ("Defaults, the recipe's 48 days", changes[AUTHORS_SIX].iloc[93:141]),
        ("Defaults, the paper's six in 2010", prices.loc["2010"]),
    ):
        rows.append([label, *_by_default(tvgl.fit(table, penalty="node"), "2010-01-27")])
    print_table("Apple", _HEADER, rows)


def flash_crash(folder: Path) -> None:
    changes = _authors_changes(folder)
    rows = [["Authors' recipe", *_by_recipe(changes, "l1", first=156, slices=10, used=2)]]
    prices = tvgl.read(folder / "stocks" / "sp500_2007_2011.csv.gz").loc["2010"]
    result = tvgl.fit(prices, penalty="l1")
    rows.append(["Defaults, 416 stocks in 2010", *_by_default(result, "2010-05-06")])
    print_table("The flash crash", _HEADER, rows)


def turn(folder: Path) -> None:
    drive = tvgl.read(folder / "car" / "openxc_drive_10hz.csv")
    eight = drive.drop(columns="torque_Nm")
    rows = []
    for label, result in (
        (
            "The paper's eight signals, set λ and β",
            tvgl.fit(eight, "1s", "none", "laplacian", 0.1, 1.0),
        ),
        ("The paper's eight signals, defaults", tvgl.fit(eight, penalty="laplacian")),
        ("All nine signals, defaults", tvgl.fit(drive, penalty="laplacian")),
    ):
        straight, turns = steering_centrality(result)
        ratios = ", ".join(f"{centrality / straight:.1f}" for centrality in turns)
        rows.append([label, _strengths(result), f"{straight:.2f}", ratios])
    print_table("The turn", ["Run", "λ, β", "On the straights", "Each turn, as a multiple"], rows)


def steering_centrality(result: Result) -> tuple[float, list[float]]:
    """The steering angle's summed |partial correlation| on the straights, and in each turn."""
    steering = result.names.index("steering_angle_deg")
    centrality = np.abs(result.partial_correlation[:, steering]).sum(axis=1) - 1
    middles = (result.times.to_numpy() + result.slices.ends.to_numpy()) / 2

    def within(start: float, stop: float, margin: float = 0) -> np.ndarray:
        return (start - margin <= middles) & (middles <= stop + margin)

    near_turn = np.any([within(*turn, TURN_MARGIN) for turn in TURNS], axis=0)
    straight = within(*DRIVING) & ~within(*STANDING) & ~near_turn
    return centrality[straight].mean(), [centrality[within(*turn)].mean() for turn in TURNS]


_HEADER = ("Run", "λ, β", "Largest shift", "Its node", "Shift at the paper's event")


def _authors_changes(folder: Path) -> pd.DataFrame:
    path = folder / "stocks" / "authors_2009_2010.csv.gz"
    return pd.read_csv(path, index_col=0, parse_dates=True)


def _by_recipe(
    changes: pd.DataFrame, penalty: str, first: int, slices: int, used: int
) -> list[str]:
    """Slices of three rows, of which the first `used` are centred and taken as they are."""
    part = changes.iloc[first : first + 3 * slices]
    rows = part.to_numpy().reshape(slices, 3, -1)[:, :used]
    rows = rows - rows.mean(axis=1, keepdims=True)
    moving = rows.any(axis=(0, 1))  # a ticker that never moves leaves the problem no minimum
    rows = rows[:, :, moving]
    covariances = rows.transpose(0, 2, 1) @ rows / used
    solution = tvgl.solve(covariances, AUTHORS_LAM, AUTHORS_BETA, penalty)
    strengths = f"{AUTHORS_LAM}, {AUTHORS_BETA:g}" + (
        "" if solution.converged else " (unconverged)"
    )
    deviation = networks.deviation(solution.precision)
    if not deviation.any():
        return [strengths, "none: the network is constant", "–", "–"]
    t = int(deviation.argmax())
    shares = node_change(np.diff(solution.precision[t - 1 : t + 1], axis=0))[0]
    largest = f"{part.index[3 * t]:%d %b %Y}, size {deviation[t]:.2g}"
    return [strengths, largest, part.columns[moving][shares.argmax()], "–"]


def _by_default(result: Result, event: str) -> list[str]:
    shifts = result.shifts(test=True)
    if shifts.empty:
        return [_strengths(result), "none: the network is constant", "–", "none"]
    top = shifts.iloc[0]
    largest = f"{top['time']:%d %b %Y}, p = {top['p_value']:.3f}"
    t = result.times.searchsorted(pd.Timestamp(event), side="right") - 1
    # An event late in a slice shows as a change into the next one.
    near = shifts[(shifts["before"] <= t) & (t <= shifts["after"])]
    at_event = "none"
    if len(near):
        first = near.iloc[0]
        at_event = (
            f"{first['time']:%d %b %Y}, rank {near.index[0] + 1} of {len(shifts)}, "
            f"{first['node']}, p = {first['p_value']:.3f}"
        )
    return [_strengths(result), largest, top["node"], at_event]


def _strengths(result: Result) -> str:
    return f"{result.settings.lam:g}, {result.settings.beta:g}"
