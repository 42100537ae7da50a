"""The controls down the left of the main page."""

from dash import dcc, html

from tvgl.analysis.option_types import Strength, Switch
from tvgl.analysis.settings import OPTIONS
from tvgl.dashboard import fields
from tvgl.dashboard.components import attributes, box, dropdown, field, slider, when
from tvgl.dashboard.explore import marks
from tvgl.dashboard.widgets import action, switch
from tvgl.data.examples import EXAMPLES
from tvgl.models.sensors.kinds import KINDS

EDGE_LIMITS = {
    "50": "Strongest 50",
    "150": "Strongest 150",
    "500": "Strongest 500",
    "1000": "Strongest 1,000",
    "all": "All",
}


def sidebar() -> html.Aside:
    examples = {key: example.title for key, example in EXAMPLES.items()}
    display = [
        field("Group nodes by", dropdown("colour", {}), "It colours and places them."),
        field(
            "Edges drawn",
            dropdown("edge-limit", EDGE_LIMITS),
            "Hiding edges leaves the fit as is.",
        ),
    ]
    model = [
        fields.dataset_field("dataset", examples),
        fields.option_field("run", labels={"": ""}),
        *_menus("model"),
        _strength("lam"),
        _strength("beta"),
        _auto(),
        *_switches("model"),
    ]
    return fields.sidebar_of(
        fields.section(model),
        _fold("Preparation", _menus("preparation") + _switches("preparation"), open=False),
        _fold("Display", display, open=False),
        _fold("Marks and groups", marks.fields(), open=False),
    )


def _menus(section: str) -> list[html.Div]:
    """An option that resets others comes before them. The run is chosen with the data set."""
    return [
        _kinds() if name == "kinds" else fields.option_field(name)
        for name, each in sorted(OPTIONS.items(), key=lambda item: "lam" not in item[1].resets)
        if each.section == section and type(each.type) not in (Strength, Switch) and name != "run"
    ]


def _kinds() -> html.Div:
    """A signal, the kind to take it for, and the list of those that were told."""
    signal = dropdown("kind-signal", {}, searchable=True, placeholder="Choose a signal")
    kind = dropdown("kind", {"auto": "Guess from its readings"} | KINDS)
    parts = [
        html.Label(OPTIONS["kinds"].label, htmlFor="kind-signal"),
        signal,
        box([html.Label("Take it as", htmlFor="kind"), kind], className="field", **when("kindOf")),
        html.Ul(id="kind-list", className="removable"),
        html.P("Overrules the guess of a counter, a clock, an angle or a split.", className="hint"),
    ]
    return box(parts, className="field", **attributes(data_field="kinds"))


def _switches(section: str) -> list[html.Div]:
    return [
        box(
            [
                switch(name, each.label, str(each.help), data_option=name),
                html.P(str(each.help), className="hint"),
            ]
        )
        for name, each in OPTIONS.items()
        if each.section == section and type(each.type) is Switch
    ]


def _strength(name: str) -> html.Div:
    label, hint = OPTIONS[name].label, str(OPTIONS[name].help)
    exact = dcc.Input(id=f"{name}-input", type="text", inputMode="numeric", debounce=True)
    blank = {"min": -2, "max": 1, "step": 0.05, "value": -2, "marks": None, "disabled": True}
    return box(
        [
            box([html.Label(label, htmlFor=f"{name}-input"), exact], className="strength-head"),
            slider(f"{name}-slider", label, **blank),
            html.P(hint, className="hint"),
        ],
        className="field strength",
        **fields.marks(name, name) | attributes(data_kind="strength"),
    )


def _auto() -> html.Div:
    hint = "Choose λ and β from the data"
    words = [box("Chooses λ and β.", id="auto-hint"), box(id="auto-progress", role="status")]
    button = action("auto", "Auto", hint, "small", id="auto")
    return box([button, box(words, className="hint")], className="auto-row")


def _fold(title: str, inside: list[html.Div], open: bool) -> html.Details:
    heading = html.Summary(
        [
            title,
            html.Span(
                className="hint", id=f"{title.lower().split()[0]}-in-use", disable_n_clicks=True
            ),
        ]
    )
    return html.Details([heading, fields.section(inside)], open=open)
