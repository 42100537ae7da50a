"""The Live page: a replay or a growing file, slice by slice. See also assets/pages/live/."""

from dash import Dash, dcc, html

from tvgl.dashboard import bridge, questions
from tvgl.dashboard.components import box
from tvgl.dashboard.live import panels
from tvgl.dashboard.live.answers import LiveAnswers
from tvgl.dashboard.live.request import read_request

PATH = "/live"
TITLE = "Live"
ORDER = 30


def layout(**query: str) -> html.Div:
    request = read_request(query)
    parts = [
        dcc.Store(id="live-opened", data=request.query()),
        panels.page_actions(),
        panels.sidebar(request),
        box([panels.network_card(), panels.time_card()], "column"),
        box(panels.list_cards(), "column"),
        box(box("Starting…", id="live-status"), "status-bar"),
    ]
    return box(parts, id="live")


def register(app: Dash) -> None:
    answers = LiveAnswers()
    bridge.open_with(app, "live")
    questions.answer_with(app, "live-advance", answers.advance)
    questions.answer_with(app, "live-history", answers.history)
    bridge.report_controls(app, [f"live-{name}" for name in panels.CONTROLS])
