"""Is the route that the solver chooses the faster one? Both are timed, in CPU seconds."""

import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np

import tvgl
from benchmarks.speed import problems
from benchmarks.speed.problems import Case
from benchmarks.speed.table import heading, row
from tests import outside_data
from tvgl.engine.problem import make_problem
from tvgl.engine.sparse.loop import suits

_PENALTIES = "l1", "l2", "laplacian"
# The route that is not chosen is stopped once it has lost by this much.
_LOST = 1.5


def both_routes(budget: float) -> None:
    print("Each cell has the chosen route, and its time over the other's.\n")
    heading("Problem", "λ", *_PENALTIES)
    ratios = []
    for case in _cases():
        cells = []
        for penalty in _PENALTIES:
            sparse = suits(make_problem(case.S, case.lam, case.beta, penalty, *[None] * 4))
            chosen = _seconds(case, penalty, sparse, np.inf)
            ratios.append(chosen / _seconds(case, penalty, not sparse, _LOST * chosen))
            cells.append(f"{'sparse' if sparse else 'general'}, {ratios[-1]:.2f}")
        row(case.name, case.lam, *cells)
    print(
        f"\nOf {len(ratios)}, the chosen route is the slower in {sum(r > 1 for r in ratios)}, and "
        f"by over a quarter in {sum(r > 1.25 for r in ratios)}. Its time over the other's is at "
        f"most {max(ratios):.2f}, and under {geometric_mean(ratios):.2f} in the geometric mean."
    )


def _cases() -> Iterator[Case]:
    """The limits between the routes were set on other months and other signals."""
    sources = {"simulated": problems.simulated(400, 6).S}
    if outside_data.FOLDER.is_dir():
        sources["stocks' rest"] = problems.market_rest().S[8:14]
        sources["stocks less components"] = problems.market_less_components().S[4:10]
        sources["stocks' raw returns"] = problems.market().S[44:50]
    for (name, S), p, lam in product(sources.items(), (150, 300), (0.1, 0.2, 0.4)):
        yield Case(f"{name}, p={p}", S[:, -p:, -p:].copy(), lam, 1.0)


def _seconds(case: Case, penalty: str, sparse: bool, most: float) -> float:
    began = time.process_time()

    def is_late() -> bool:
        return time.process_time() - began > most

    with patch("tvgl.engine.solve.suits", lambda problem: sparse), suppress(tvgl.Cancelled):
        tvgl.solve(case.S, case.lam, case.beta, penalty, workers=1, cancel=is_late)
    return time.process_time() - began
