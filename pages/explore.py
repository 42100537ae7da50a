"""The main page. Its state lives in the address and in the modules of assets/pages/explore/."""

from dash import Dash, dcc, html

from tvgl.dashboard import bridge, questions
from tvgl.dashboard.components import box
from tvgl.dashboard.explore import (
    answers,
    background,
    cards,
    checks,
    evidence,
    files,
    findings,
    form,
    marks,
    regimes,
)
from tvgl.dashboard.explore.sidebar import sidebar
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
    "events": findings.events,
    "regimes": regimes.regimes,
    "chosen": regimes.chosen,
    "now": regimes.now,
    "check": checks.check,
    "outside": checks.outside,
    "reference": checks.add_reference,
    "series": evidence.series,
    "periods": evidence.periods,
    "moment": answers.moment,
    "auto": background.auto,
    "baselines": background.baselines,
    "download": files.download,
    "python": files.python,
    "annotate": marks.annotate,
    "open": files.open_saved,
}


def layout() -> html.Div:
    return box(
        [
            dcc.Store(id="explore-opened"),
            toolbar(),
            sidebar(),
            cards.headline(),
            box([cards.network_card(), cards.details_card()], className="column pictures"),
            box(cards.time_card(), className="column story"),
            cards.status_bar(),
        ],
        id="explore",
    )


def register(app: Dash) -> None:
    bridge.open_with(app, "explore")
    for name, answerer in ANSWERS.items():
        questions.answer_with(app, name, answerer)
    bridge.report_controls(app, bridge.controls_in(layout()))
    bridge.report_controls(app, ["lam-slider", "beta-slider"], held=True)
