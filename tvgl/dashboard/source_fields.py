"""The fields with which the Tune and Live pages choose their data, window and penalty."""

from collections.abc import Mapping

import pandas as pd
from dash import html

from tvgl.dashboard.components import dropdown, field, penalty_titles
from tvgl.dashboard.explore.scene import title_of
from tvgl.data.examples import EXAMPLES
from tvgl.data.windows import Window, describe_window, window_choices


def dataset_titles(key: str, table: pd.DataFrame) -> dict[str, str]:
    """The data set on show, and the examples."""
    return {key: title_of(table)} | {name: example.title for name, example in EXAMPLES.items()}


def dataset_field(id: str, titles: Mapping[str, str], chosen: str) -> html.Div:
    return field("Data set", dropdown(id, titles, chosen), "An example, or your own from Data.")


def window_field(id: str, offered: pd.DataFrame | list[Window], chosen: Window) -> html.Div:
    """`offered` is the windows, or a table that they are to suit."""
    if isinstance(offered, pd.DataFrame):
        offered = [window for window, _ in window_choices(offered)]
    windows = {str(window): describe_window(window) for window in [*offered, chosen]}
    hint = "Rows in a window share one network."
    return field("Window", dropdown(id, windows, str(chosen)), hint)


def penalty_field(id: str, chosen: str) -> html.Div:
    return field(
        "Penalty", dropdown(id, penalty_titles(), chosen), "The kind of change to look for."
    )
