"""The columns of a file, as each format hands them over, before any has a role."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass
class Columns:
    frame: pd.DataFrame  # floats, datetimes, or text in any form that `cell_shapes.as_text` takes
    units: dict[str, str] = field(default_factory=dict)
    unnamed: set[str] = field(default_factory=set)  # names that are only column numbers
    time: pd.Index | None = None  # where it is known, and not one of the columns
    exact: bool = False  # every column is a signal and every value is real: nothing is guessed
    unused: tuple[int, int] | None = None  # in a guessed table: lines around it, and stray rows
    growing: bool = False  # the first rows of a feed, maybe too few to show that time moves

    @classmethod
    def timed(cls, table: pd.DataFrame, units: dict[str, str], exact: bool = False) -> "Columns":
        """Of a table whose index is its time."""
        return cls(table.reset_index(drop=True), units, time=table.index, exact=exact)

    def numeric(self) -> list[str]:
        return [str(name) for name, kind in self.frame.dtypes.items() if kind.kind == "f"]

    def textual(self) -> list[str]:
        return [str(name) for name, kind in self.frame.dtypes.items() if kind.kind in "OS"]
