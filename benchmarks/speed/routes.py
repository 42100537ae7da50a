"""Is the route that the solver chooses the faster one? Both are timed, in CPU seconds."""

import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from statistics import median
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
    print("Each cell has the chosen route, and its time over the other's, stopped at 1.5 times.\n")
    heading("Problem", "λ", *_PENALTIES)
    ratios = []
    for case in _cases():
        cells = []
        for penalty in _PENALTIES:
            sparse = suits(make_problem(case.S, case.lam, case.beta, penalty, *[None] * 4))
            ratio = median(_ratio(case, penalty, sparse) for _ in range(3))
            ratios.append(ratio)
            cells.append(f"{'sparse' if sparse else 'general'}, {ratio:.2f}")
        row(case.name, case.lam, *cells)
    print(
        f"\nOf {len(ratios)}, the chosen route is the slower in {sum(r > 1 for r in ratios)}, and "
        f"by over a quarter in {sum(r > 1.25 for r in ratios)}. Its time over the other's is at "
        f"most {max(ratios):.2f}."
    )


def _cases() -> Iterator[Case]:
    """On either side of the limits between the routes, and near them."""
    sources = {"simulated": problems.simulated(400, 6).S}
    if outside_data.FOLDER.is_dir():
        sources["stocks' rest"] = problems.market_rest().S[15:21]
        sources["stocks less components"] = problems.market_less_components().S[19:25]
        sources["stocks' raw returns"] = problems.market().S[30:36]
    for (name, S), p, lam in product(sources.items(), (160, 320), (0.07, 0.14, 0.28)):
        yield Case(f"{name}, p={p}", S[:, 40 : 40 + p, 40 : 40 + p].copy(), lam, 1.0)


def _ratio(case: Case, penalty: str, sparse: bool) -> float:
    chosen = _seconds(case, penalty, sparse, np.inf)
    return chosen / _seconds(case, penalty, not sparse, _LOST * chosen)


def _seconds(case: Case, penalty: str, sparse: bool, most: float) -> float:
    began = time.process_time()

    def is_late() -> bool:
        return time.process_time() - began > most

    with patch("tvgl.engine.solve.suits", lambda problem: sparse), suppress(tvgl.Cancelled):
        tvgl.solve(case.S, case.lam, case.beta, penalty, workers=1, cancel=is_late)
    return time.process_time() - began
