"""The tables that the dashboard can show, each under a key that cannot be guessed."""

import secrets

import pandas as pd

from tvgl.data.examples import DEFAULT_EXAMPLE, EXAMPLES
from tvgl.errors import InputError


class Datasets:
    def __init__(self) -> None:
        self.opening_key: str = DEFAULT_EXAMPLE
        self._tables: dict[str, pd.DataFrame] = {}

    def add(self, table: pd.DataFrame) -> str:
        key = secrets.token_hex(16)
        self._tables[key] = table
        return key

    def get(self, key: str) -> pd.DataFrame:
        """The table itself, shared with every other caller: do not change it."""
        if key not in self._tables and key in EXAMPLES:
            self._tables[key] = EXAMPLES[key].load()
        if key not in self._tables:
            raise InputError("This data set is not on this server. Load it on the Data page.")
        return self._tables[key]
