"""Cold solves against the peers, each timed to the same accuracy on one core."""

from pathlib import Path
from statistics import geometric_mean

import tvgl
from benchmarks.speed import peers, problems
from benchmarks.speed.peers import Timing, best_time
from benchmarks.speed.problems import ACCURACY, Case, objective
from benchmarks.speed.table import heading, row

PLOT = Path(__file__).parents[2] / "docs" / "scaling.png"


def ours(case: Case, penalty: str, workers: int = 1) -> tuple[float, float, int]:
    """Seconds, a lower bound on the optimum to judge the peers by, and iterations."""
    found = []
    arguments = (case.S, case.lam, case.beta, penalty)
    seconds = best_time(lambda: found.append(tvgl.solve(*arguments, workers=workers)))
    tight = tvgl.solve(*arguments, tol=1e-7 if case.S.size < 10**6 else 1e-5, start=found[0])
    optimum = tight.objective - tight.gap * case.size
    excess = objective(case, found[0].precision, penalty) - optimum
    if not 0 <= excess <= ACCURACY * case.size:
        raise AssertionError(f"{case.name}, {penalty}: off the optimum by {excess / case.size:g}")
    return seconds, optimum, found[0].iterations


def ratio(timing: Timing, seconds: float) -> str:
    return f"{'' if timing.reached else '> '}{timing.seconds / seconds:,.1f}×"


def small_problems(budget: float) -> None:
    heading("Problem", "Penalty", "TVGL", "Iterations", "regain", "gglasso", "Paper's", "SCS")
    against_regain = []
    for case in problems.small():
        for penalty in ("l1", "l2", "laplacian"):
            seconds, optimum, iterations = ours(case, penalty)
            regain, paper, scs = (
                peer(case, penalty, optimum, budget)
                for peer in (peers.regain, peers.paper, peers.scs)
            )
            gglasso = ratio(peers.gglasso(case, budget), seconds) if penalty == "l1" else "–"
            others = ratio(regain, seconds), gglasso, ratio(paper, seconds), ratio(scs, seconds)
            row(case.name, penalty, f"{seconds * 1e3:.1f} ms", iterations, *others)
            against_regain.append(regain.seconds / seconds)
    mean, least = geometric_mean(against_regain), min(against_regain)
    print(f"\nAgainst regain: geometric mean {mean:.0f}×, least {least:.0f}×.")


def scaling_curve(budget: float) -> None:
    """A peer leaves the curve once it fails within the budget."""
    solvers = {"regain": peers.regain, "Paper's splitting": peers.paper, "CVXPY + SCS": peers.scs}
    curves: dict[str, dict[int, float]] = {name: {} for name in ("TVGL", *solvers)}
    heading("p", "Unknowns", *curves)
    for signals in (10, 20, 50, 100, 200, 500, 1000):
        case, unknowns = problems.simulated(signals), 10 * signals * (signals + 1) // 2
        curves["TVGL"][unknowns], optimum, _ = ours(case, "l2")
        for name, peer in list(solvers.items()):
            if (timing := peer(case, "l2", optimum, budget)).reached:
                curves[name][unknowns] = timing.seconds
            if not timing.reached or timing.seconds > budget / 3:
                del solvers[name]
        cells = (f"{c[unknowns]:.3g} s" if unknowns in c else "–" for c in curves.values())
        row(signals, f"{unknowns:,}", *cells)
    _plot(curves)


def _plot(curves: dict[str, dict[int, float]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (name, curve), colour in zip(
        curves.items(), ("#0072B2", "#E69F00", "#009E73", "#CC79A7"), strict=True
    ):
        axes.loglog(
            list(curve), list(curve.values()), "o-", color=colour, label=f"{name}, one core"
        )
    reported = [50_500, 1_252_500, 5_005_000], [14.3, 273, 706]
    axes.loglog(*reported, "s--", color="grey", label="As the paper reports, 40 cores")
    axes.set(xlabel="Unknowns (10 slices, simulated data)", ylabel="Seconds")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(PLOT, dpi=110)
