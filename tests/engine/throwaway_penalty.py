"""A sixth penalty: the one new file. `register` stands for its line in the table."""

from tvgl.dashboard.jobs import worker
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.penalties.laplacian import Laplacian


class Stiff(Laplacian):
    """Three times the Laplacian, so that its answer is known."""

    name = "stiff"
    title = "Very smooth drift"
    hint = "Stiff: thrice the Laplacian."
    curvature = 6.0

    def value(self, delta, levels=None):
        return 3 * super().value(delta)

    def prox(self, point, rho, beta, levels, out):
        super().prox(point, rho, 3 * beta, levels, out)

    def conjugate(self, force, beta):
        return super().conjugate(force, 3 * beta)


def set_up_worker(scheduler, first, parent, set_up=worker.set_up):
    PENALTIES["stiff"] = Stiff()
    return set_up(scheduler, True, parent)
