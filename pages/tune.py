"""The Tune page: a λ × β map of a criterion. Its scripts are in assets/tune/."""

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from tvgl.dashboard import questions
from tvgl.dashboard.components import box
from tvgl.dashboard.tune import answers, panels

PATH = "/tune"
TITLE = "Tune"
ORDER = 20


def layout(**query: str) -> html.Div:
    opening = answers.opening(query)
    return box(
        [
            dcc.Store(id="tune-opened", data=opening.for_browser()),
            *questions.stores(["tune-map"]),
            panels.sidebar(opening),
            panels.map_card(),
            panels.verdict(),
        ],
        id="tune",
    )


def register(app: Dash) -> None:
    # Dash makes a first call only to a callback that has an output in the new page.
    app.clientside_callback(
        ClientsideFunction("tune", "open"),
        Output("tune-opened", "clear_data"),
        Input("tune-opened", "data"),
    )
    questions.answer_with(app, "tune-map", answers.criterion_map)
    for name in panels.CONTROLS:
        app.clientside_callback(
            f"value => tvgl.tune.controlChanged('{name}', value)",
            Input(f"tune-{name}", "value"),
            prevent_initial_call=True,
        )
