"""The temporal penalties, by name."""

from tvgl.engine.penalties.base import Penalty
from tvgl.engine.penalties.l1 import L1
from tvgl.engine.penalties.l2 import L2
from tvgl.engine.penalties.laplacian import Laplacian
from tvgl.engine.penalties.linf import LInfinity
from tvgl.engine.penalties.node import PerturbedNode
from tvgl.errors import InputError

PENALTIES: dict[str, Penalty] = {
    penalty.name: penalty for penalty in (L1(), L2(), Laplacian(), LInfinity(), PerturbedNode())
}


def find_penalty(name: str) -> Penalty:
    if not isinstance(name, str) or name not in PENALTIES:
        raise InputError(f"There is no penalty {name!r}. Choose one of {', '.join(PENALTIES)}.")
    return PENALTIES[name]
