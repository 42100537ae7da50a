"""The Live page: a replay or a growing file, slice by slice. Its scripts are in assets/live/."""

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from tvgl.dashboard import questions
from tvgl.dashboard.components import box
from tvgl.dashboard.live import panels
from tvgl.dashboard.live.answers import LiveAnswers
from tvgl.dashboard.live.request import read_request

PATH = "/live"
TITLE = "Live"
ORDER = 30


def layout(**query: str) -> html.Div:
    request = read_request(query)
    lists = [panels.alerts_card(), panels.edges_card(), panels.notes_card()]
    return box(
        [
            dcc.Store(id="live-opened", data=request.query()),
            *questions.stores(["live-advance", "live-history"]),
            panels.page_actions(),
            panels.sidebar(request),
            box([panels.network_card(), panels.time_card()], className="column"),
            box(lists, className="column"),
            box(box("Starting…", id="live-status"), className="status-bar"),
        ],
        id="live",
    )


def register(app: Dash) -> None:
    answers = LiveAnswers()
    # Dash makes a first call only to a callback that has an output in the new page.
    app.clientside_callback(
        ClientsideFunction("live", "open"),
        Output("live-opened", "clear_data"),
        Input("live-opened", "data"),
    )
    questions.answer_with(app, "live-advance", answers.advance)
    questions.answer_with(app, "live-history", answers.history)
    for name in panels.CONTROLS:
        app.clientside_callback(
            f"value => tvgl.live.controlChanged('{name}', value)",
            Input(f"live-{name}", "value"),
            prevent_initial_call=True,
        )
