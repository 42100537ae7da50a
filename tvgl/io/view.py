"""What was being looked at: the parameters of the dashboard's address that are no settings.

They travel with a result as the query `table.attrs["view"]`, so the saved file and every export
have them all. `VIEW` in assets/core/address.mjs lists them.
"""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Self, TypeVar
from urllib.parse import parse_qsl, urlencode

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.interpolation import Moment, moment_at
from tvgl.analysis.regimes.find import Regimes
from tvgl.errors import InputError
from tvgl.figures.periods import Period, period_ends
from tvgl.figures.regimes.shown import ShownRegimes
from tvgl.figures.time_labels import worded

Shown = TypeVar("Shown", bound=Estimate)


class View(dict[str, str]):
    """Each parameter's text. As in the browser, one that makes no sense counts as absent."""

    @classmethod
    def of(cls, result: Estimate) -> Self:
        return cls(parse_qsl(str(result.table.attrs.get("view", ""))))

    def numbers(self, name: str) -> list[int]:
        texts = self.get(name, "").split(",")
        return [int(text) for text in texts if text.isdecimal() and len(text) < 10]

    def spans(self, name: str) -> list[list[float]]:
        """Pairs of positions on the time axis, as `figures.time_labels.positions` counts them."""
        with suppress(ValueError):
            ends = [float(text) for text in self.get(name, "").split(",")]
            pairs = zip(ends[::2], ends[1::2], strict=True)
            return [[start, end] for start, end in pairs if -math.inf < start < end < math.inf]
        return []

    def named(self, name: str) -> dict[str, str]:
        with suppress(ValueError, AttributeError, RecursionError):
            return {k: v for k, v in json.loads(self.get(name, "")).items() if isinstance(v, str)}
        return {}

    @property
    def tolerance(self) -> dict[str, float]:
        """Of a check: the least change that matters, by signal."""
        with suppress(ValueError):
            return {name: float(text) for name, text in self.named("tolerance").items()}
        return {}

    @property
    def count(self) -> int | str:
        """Of the regimes."""
        return next(filter(None, self.numbers("count")), "auto")

    def regimes(self, result: Estimate, found: Regimes) -> ShownRegimes:
        names, chosen = self.named("names"), (self.numbers("regime"), self.numbers("runs"))
        return ShownRegimes(found, worded(result), names, result.settings.run, *chosen)

    @property
    def periods(self) -> list[list[float]]:
        """The two that are compared, or none."""
        return sorted(spans) if len(spans := self.spans("periods")) == 2 else []

    def compared(self, result: Estimate) -> list[Period]:
        """The first and the last row's time of each of the `periods`."""
        return period_ends(result, self.periods) if self.periods else []

    def normal(self, result: Estimate) -> Period | None:
        """The stretch of the result's own rows that was marked as good."""
        return period_ends(result, spans)[0] if (spans := self.spans("normal")[:1]) else None

    def cursor(self, result: Estimate) -> int:
        """The number of the slice on show."""
        return min([*self.numbers("t"), 0][0], len(result.times) - 1)

    def moment(self, result: Estimate) -> Moment | None:
        """The time on show, if it lies between two slices."""
        with suppress(InputError):
            if "at" in self and (found := moment_at(result, self["at"])).inferred:
                return found
        return None


def with_view(result: Shown, view: Mapping[str, object]) -> Shown:
    table = result.table.copy(deep=False)
    table.attrs["view"] = urlencode(view, safe=",")
    return result.of(result, table=table)
