"""The columns of a file, as each format hands them over, before any has a role."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass
class Columns:
    frame: pd.DataFrame  # floats for numbers, strings for text and written dates, or datetimes
    units: dict[str, str] = field(default_factory=dict)
    unnamed: set[str] = field(default_factory=set)  # names that are only column numbers

    def numeric(self) -> list[str]:
        return [str(name) for name, kind in self.frame.dtypes.items() if kind.kind == "f"]

    def textual(self) -> list[str]:
        return [str(name) for name, kind in self.frame.dtypes.items() if kind.kind == "O"]
