"""The one table of modelling options.

The flags, the address, the forms, the cache keys, the script and the saved file follow from it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from tvgl.analysis.option_types import (
    BySignal,
    Choice,
    Count,
    Label,
    OptionType,
    PairWeights,
    Period,
    Span,
    Strength,
    Switch,
)
from tvgl.data.prepare.transforms import TRANSFORMS
from tvgl.data.wording import counted
from tvgl.engine.penalties import PENALTIES
from tvgl.models import MODELS
from tvgl.models.sensors.kinds import KINDS

CRITERIA = {"heldout": "held-out likelihood", "ebic": "EBIC", "bic": "BIC", "aic": "AIC"}


@dataclass(frozen=True)
class Option:
    type: OptionType
    label: str
    help: str | Callable[[], dict[str, str]]  # a line, or a line for each choice
    section: str | None = "model"  # of the form, or "preparation"; None keeps it out of addresses
    when: str = ""  # the form shows it only then, as in "penalty=l1,l2"
    slicing: bool = False  # whether it changes the slices, and not only their networks
    stream: bool = True  # whether a stream takes it
    resets: tuple[str, ...] = ()  # the options whose scale depends on this one
    absent: Any = ...  # its value in files and addresses that are older than it
    opening: Any = ...  # where the dashboard starts, if not from the default

    def parse(self, name: str, text: object) -> Any:
        if self.absent is None and text == "auto":  # What a form sends for an empty box.
            return None
        return self.type.check(name, self.type.read(str(text).strip()))


def option(default: Any, *description: Any, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(*description, **more)})


# One that decides how the rows are prepared, and so changes the slices.
preparation = partial(option, section="preparation", slicing=True)


@dataclass(frozen=True)
class Settings:
    """The keywords of `tvgl.fit` that decide its answer, as `result.settings` holds them.

    Attributes:
        window, transform, penalty, lam, beta, refine, criterion: see `tvgl.fit`.
        detrend, lags, model, factors, kinds, run, pair_weights: see `tvgl.fit`.
    """

    window: int | str = option(
        "auto", Period(), "Window", "Each window gets one network.", slicing=True
    )
    transform: str = preparation(
        "auto",
        Choice(lambda: TRANSFORMS),
        "Transform",
        "Prices need to become returns.",
    )
    penalty: str = option(
        "l2",
        Choice(lambda: {name: each.title for name, each in PENALTIES.items()}, ("auto",)),
        "Penalty: what to look for",
        lambda: {name: each.hint for name, each in PENALTIES.items()},
        resets=("beta",),
    )
    lam: float | str = option("auto", Strength(), "Sparsity λ", "Higher keeps fewer edges.")
    beta: float | str = option("auto", Strength(), "Stability β", "Higher allows less change.")
    refine: bool = option(
        False,
        Switch(),
        "Guided by evidence",
        "Tested edges, and changes at the events. Off is the paper’s plain optimum.",
        stream=False,
        opening=True,
    )
    criterion: str = option(
        "heldout",
        Choice(lambda: {name: words[0].upper() + words[1:] for name, words in CRITERIA.items()}),
        "Criterion",
        lambda: {
            "heldout": "How well the network predicts rows that it was not shown.",
            "ebic": "BIC with an extra charge for each edge: the sparsest.",
            "bic": "The fit, less a charge for each free value.",
            "aic": "The paper’s choice. It tends to keep too many edges.",
        },
        section=None,
        stream=False,
    )
    detrend: bool | int | str = preparation(
        False,
        Span(),
        "Moving mean",
        "A shared drift can fake an edge.",
    )
    lags: int = preparation(
        0,
        Count((0, 1, 2, 3), lambda lags: f"Up to {counted(lags, 'row')}" if lags else "None"),
        "Lagged links",
        "Arrows show which signal leads.",
    )
    model: str = option(
        "paper",
        Choice(lambda: {"auto": "Automatic"} | {name: each.title for name, each in MODELS.items()}),
        "Kind of data",
        lambda: (
            {"auto": "Chosen from the data."} | {name: each.hint for name, each in MODELS.items()}
        ),
        slicing=True,
        resets=("lam", "beta"),
        absent="paper",
        opening="auto",
    )
    factors: int | str = preparation(
        "auto",
        Count(("auto", 0, 1, 2, 3, 5)),
        "Common factors",
        "How many market-wide forces to take out.",
        when="model=auto,markets",
        absent="auto",
    )
    kinds: Mapping[str, str] | None = preparation(
        None,
        BySignal(lambda: KINDS),
        "Kinds of signal",
        "Overrules a guess, as in odometer=level.",
        when="model=auto,sensors,markets",
        absent=None,
    )
    run: str | None = preparation(
        None,
        Label(),
        "Run",
        "One of several runs or subjects; else all, end to end.",
        absent=None,
    )
    pair_weights: tuple[tuple[str, str, Any], ...] | None = option(
        None,
        PairWeights(),
        "Weights by pair",
        "Multiplies a pair's λ: 0 favours its edge, and inf forbids it.",
        "preparation",
        stream=False,
        absent=None,
    )

    def __post_init__(self) -> None:
        for name, each in OPTIONS.items():
            object.__setattr__(self, name, each.type.check(name, getattr(self, name)))

    @property
    def is_automatic(self) -> bool:
        """Whether the penalty, λ or β is still to be chosen from the data."""
        return "auto" in (self.penalty, self.lam, self.beta)

    @property
    def slicing(self) -> tuple[Any, ...]:
        """Equal for settings that cut a table into the same slices."""
        return tuple(getattr(self, name) for name, each in OPTIONS.items() if each.slicing)

    def changed(self, asked: Mapping[str, Any]) -> "Settings":
        """Internal: with the options `asked`. A λ or β set for another scale becomes "auto"."""
        moved = [name for name, value in asked.items() if value != getattr(self, name)]
        stale: dict[str, Any] = {other: "auto" for name in moved for other in OPTIONS[name].resets}
        return replace(self, **{**stale, **asked})


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Settings)}
ABSENT = {name: each.absent for name, each in OPTIONS.items() if each.absent is not ...}
OPENING = {name: each.opening for name, each in OPTIONS.items() if each.opening is not ...}
