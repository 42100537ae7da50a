"""The modelling choices of one analysis, checked and hashable."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError

CRITERIA = {"heldout": "held-out likelihood", "ebic": "EBIC", "bic": "BIC", "aic": "AIC"}
DEFAULT_CRITERION = "heldout"


@dataclass(frozen=True)
class Settings:
    """The keywords of `tvgl.fit` that decide its answer."""

    window: int | str = "auto"
    transform: str = "auto"
    penalty: str = "l2"
    lam: float | str = "auto"
    beta: float | str = "auto"
    refine: bool = False
    criterion: str = DEFAULT_CRITERION
    detrend: bool | int | str = False
    lags: int = 0

    def __post_init__(self) -> None:
        require_choice("penalty", self.penalty, (*PENALTIES, "auto"))
        require_choice("criterion", self.criterion, tuple(CRITERIA))
        if not isinstance(self.refine, bool | np.bool_):
            raise InputError(f"refine must be True or False, not {self.refine!r}.")
        # Plain Python values, so that equal settings hash, print and save alike.
        plain = {
            "lam": _strength("lam", self.lam),
            "beta": _strength("beta", self.beta),
            "refine": bool(self.refine),
            "lags": require_whole("lags", self.lags, 0),
            "window": int(self.window) if _is_whole(self.window) else self.window,
            "detrend": int(self.detrend) if _is_whole(self.detrend) else self.detrend,
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)

    @property
    def is_automatic(self) -> bool:
        """Whether the penalty, λ or β is still to be chosen from the data."""
        return "auto" in (self.penalty, self.lam, self.beta)


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r}. Choose one of: {', '.join(choices)}.")


def require_whole(name: str, value: Any, least: int) -> int:
    if not _is_whole(value) or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _strength(name: str, value: object) -> float | str:
    if isinstance(value, str) and value == "auto":
        return value
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf:
        return float(value)
    raise InputError(f'{name} must be "auto" or a finite number, 0 or more, not {value!r}.')
