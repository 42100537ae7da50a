"""The main page. Its state lives in the address and in the scripts of assets/explore/."""

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from tvgl.dashboard import questions
from tvgl.dashboard.components import box
from tvgl.dashboard.explore import answers, background, cards, files, form
from tvgl.dashboard.explore.sidebar import SETTING_CONTROLS, sidebar
from tvgl.dashboard.explore.toolbar import toolbar

PATH = "/"
TITLE = "Explore"
ORDER = 0

ANSWERS: dict[str, questions.Answerer] = {
    "analysis": answers.analysis,
    "form": form.early_form,
    "frames": answers.frames,
    "whole-frames": answers.whole_frames,
    "charts": answers.redrawn_charts,
    "change": answers.change,
    "series": answers.series,
    "moment": answers.moment,
    "auto": background.auto,
    "test": background.p_values,
    "baselines": background.baselines,
    "download": files.download,
    "python": files.python,
    "open": files.open_saved,
}
CONTROLS = [
    "dataset",
    *SETTING_CONTROLS,
    "go-to",
    "lam-slider",
    "lam-input",
    "beta-slider",
    "beta-input",
    "colour",
    "edge-limit",
    "time-slider",
    "find",
]


def layout() -> html.Div:
    return box(
        [
            dcc.Store(id="explore-opened"),
            *questions.stores(ANSWERS),
            toolbar(),
            sidebar(),
            box([cards.network_card(), cards.time_card()], className="column centre"),
            box([cards.shifts_card(), cards.details_card()], className="column"),
            cards.status_bar(),
        ],
        id="explore",
    )


def register(app: Dash) -> None:
    # Dash makes a first call only to a callback that has an output in the new page.
    app.clientside_callback(
        ClientsideFunction("explore", "open"),
        Output("explore-opened", "data"),
        Input("explore-opened", "id"),
    )
    for name, answerer in ANSWERS.items():
        questions.answer_with(app, name, answerer)
    for control in CONTROLS:
        app.clientside_callback(
            f"value => tvgl.explore.controlChanged('{control}', value)",
            Input(control, "value"),
            prevent_initial_call=True,
        )
    for name in ("lam", "beta"):
        app.clientside_callback(
            f"power => tvgl.explore.sliderDragged('{name}', power)",
            Input(f"{name}-slider", "drag_value"),
            prevent_initial_call=True,
        )
