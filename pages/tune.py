"""The Tune page: a λ × β map of a criterion. See also assets/pages/tune.mjs."""

from dash import Dash, dcc, html

from tvgl.dashboard import bridge, questions
from tvgl.dashboard.components import box
from tvgl.dashboard.tune import answers, panels

PATH = "/tune"
TITLE = "Tune"
ORDER = 20


def layout(**query: str) -> html.Div:
    opening = answers.opening(query)
    opened = dcc.Store(id="tune-opened", data=opening.for_browser())
    return box([opened, panels.sidebar(opening), panels.map_card(), panels.verdict()], id="tune")


def register(app: Dash) -> None:
    bridge.open_with(app, "tune")
    questions.answer_with(app, "tune-map", answers.criterion_map)
    bridge.report_controls(app, [f"tune-{name}" for name in panels.CONTROLS])
