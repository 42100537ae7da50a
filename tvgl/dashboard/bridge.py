"""The callbacks that hand Dash's events to the browser code, through assets/main.mjs."""

from collections.abc import Iterable
from typing import Any

from dash import Dash, Input, Output, dcc

_CONTROLS: Any = (dcc.Dropdown, dcc.Input, dcc.Slider)


def open_with(app: Dash, page: str) -> None:
    """Opens the page's module, with the data of its store `PAGE-opened`, each time it is built."""
    # Dash makes a first call only to a callback that has an output in the new page.
    app.clientside_callback(
        f"data => (tvgl.open('{page}', data), dash_clientside.no_update)",
        Output(f"{page}-opened", "clear_data"),
        Input(f"{page}-opened", "data"),
    )


def controls_in(layout: Any) -> list[str]:
    return [part.id for part in layout._traverse() if isinstance(part, _CONTROLS)]


def report_controls(app: Dash, ids: Iterable[str]) -> None:
    for id in ids:
        app.clientside_callback(
            f"value => void tvgl.page?.controlChanged('{id}', value)",
            Input(id, "value"),
            prevent_initial_call=True,
        )
