"""What a model is: a way to split prepared rows into a backdrop and residuals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from tvgl.data.prepare.rows import Prepared
from tvgl.models.decomposition import Decomposition


@dataclass(frozen=True)
class Choices:
    """What the user may decide for a model."""

    factors: int | str = "auto"
    kinds: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Strengths:
    """Where λ and β lie for rows that a model has made close to independent and Gaussian.

    The rule of thumb is then nearly right, so a search need only look near it.
    """

    lam: Callable[[int, int], float] | None  # of signals and rows; None for the paper's rule
    beta: float  # times the paper's rule
    steps_down: int = 2  # how far below its rule λ is tried, in steps of a fifth


@dataclass(frozen=True)
class Model:
    title: str  # in a menu
    hint: str  # the line under it
    split: Callable[[Prepared, Choices], Decomposition]
    takes_out: str = ""  # what the paper's model would take for edges, on the data that this suits
    choices: tuple[str, ...] = ()  # the fields of `Choices` that it heeds
    transform: str = "auto"  # what the transform "auto" means under this model
    mends: bool = False  # whether faults in prices are put right, and not only noted
    strengths: Strengths | None = None  # None where they must be searched for widely
    penalty: str = "l2"  # with which the dashboard opens
