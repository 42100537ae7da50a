"""The main page. Its state lives in the address and in the modules of assets/pages/explore/."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import Dash, dcc, html

from tvgl.dashboard import bridge, questions
from tvgl.dashboard.components import box
from tvgl.dashboard.explore import answers, cards, files, findings, form, marks
from tvgl.dashboard.explore.asked import Asked
from tvgl.dashboard.explore.sidebar import sidebar
from tvgl.dashboard.explore.toolbar import toolbar

PATH = "/"
TITLE = "Explore"
ORDER = 0

# These come before there is a result, and all the others are about the one on the screen.
OPENERS = {"analysis": answers.analysis, "form": form.early_form, "open": files.open_saved}
ANSWERS: dict[str, Callable[[Asked], Any]] = {
    "block": answers.frames,
    "whole": answers.whole_frames,
    "regrouped": answers.grouping,
    "charts": answers.time_charts,
    "overlaid": lambda asked: bool(answers.baselines(asked)),
    "auto": answers.auto,
    "change": answers.change,
    "moment": answers.moment,
    "found": findings.events,
    "series": findings.series,
    "differences": findings.periods,
    "regimes": findings.regimes,
    "chosen": findings.chosen,
    "now": findings.now,
    "check": findings.check,
    "outside": findings.outside,
    "reference": files.add_reference,
    "download": files.download,
    "python": files.python,
    "annotate": marks.annotate,
}


def layout() -> html.Div:
    return box(
        [
            dcc.Store(id="explore-opened"),
            toolbar(),
            sidebar(),
            cards.headline(),
            box([cards.network_card(), cards.details_card()], "column pictures"),
            box(cards.time_card(), "column story"),
            cards.status_bar(),
        ],
        id="explore",
    )


def _answer(name: str, tab: str, question: questions.Question) -> Any:
    return ANSWERS[name](Asked(name, tab, question))


def register(app: Dash) -> None:
    bridge.open_with(app, "explore")
    for name, answerer in (OPENERS | {name: partial(_answer, name) for name in ANSWERS}).items():
        questions.answer_with(app, name, answerer)
    watched = "lam-slider", "beta-slider"  # by the page itself, which is quicker
    bridge.report_controls(app, (id for id in bridge.controls_in(layout()) if id not in watched))
