"""The controls down the left of the main page."""

from dash import dcc, html

from tvgl.analysis.option_types import Strength, Switch
from tvgl.analysis.settings import OPTIONS
from tvgl.dashboard import fields
from tvgl.dashboard.components import box, dropdown, element, field, slider, span, when
from tvgl.dashboard.widgets import action, switch
from tvgl.data.examples import EXAMPLES
from tvgl.models.sensors.kinds import KINDS

_EDGE_LIMITS = (50, 150, 500, 1000)


def sidebar() -> html.Aside:
    examples = {key: example.title for key, example in EXAMPLES.items()}
    limits = {str(limit): f"Strongest {limit:,}" for limit in _EDGE_LIMITS} | {"all": "All"}
    display = [
        field("Group nodes by", dropdown("colour", {}), "It colours and places them."),
        field("Edges drawn", dropdown("edge-limit", limits), "Hiding edges leaves the fit as is."),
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
        _fold("Preparation", _menus("preparation") + _switches("preparation")),
        _fold("Display", display),
        _fold("Marks and groups", _marks()),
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
        box([html.Label("Take it as", htmlFor="kind"), kind], "field", **when("kindOf")),
        element(html.Ul, look="removable", id="kind-list"),
        _hint("Overrules the guess of a counter, a clock, an angle or a split."),
    ]
    return box(parts, "field", data_field="kinds")


def _switches(section: str) -> list[html.Div]:
    return [
        box([switch(name, each.label, str(each.help), data_option=name), _hint(each.help)])
        for name, each in OPTIONS.items()
        if each.section == section and type(each.type) is Switch
    ]


def _strength(name: str) -> html.Div:
    option = OPTIONS[name]
    exact = dcc.Input(id=f"{name}-input", type="text", inputMode="numeric", debounce=True)
    blank = {"min": -2, "max": 1, "step": 0.05, "value": -2, "marks": None, "disabled": True}
    head = box([html.Label(option.label, htmlFor=f"{name}-input"), exact], "strength-head")
    parts = [head, slider(f"{name}-slider", option.label, **blank), _hint(option.help)]
    return box(parts, "field strength", data_kind="strength", **fields.marks(name, name))


def _auto() -> html.Div:
    idle = box("Chooses λ and β.", id="auto-hint", data_when="!running.auto")
    button = action("auto", "Auto", "Choose λ and β from the data", "small", id="auto")
    return box([button, box([idle, box(id="auto-progress", role="status")], "hint")], "auto-row")


def _marks() -> list[html.Div]:
    typed = dcc.Input("", id="new-mark", type="text", debounce=True, maxLength=200)
    back = "Back brings them back"
    files = [
        action("read-marks", "Marks from a file", "A CSV of times and labels", "small"),
        action("read-groups", "Groups from a file", "A CSV of signals and groups", "small"),
        action("clear-marks", "Remove all marks", back, "small", **when("result.marks.1")),
        action("clear-groups", "Remove groups", back, "small", **when("cast.groupings.group")),
    ]
    hint = "A time and a label, or just a label for the cursor’s time."
    listed = element(html.Ul, look="removable", id="mark-list")
    return [field("Add a mark", typed, hint), listed, box(files, id="mark-files")]


def _hint(words: object) -> html.P:
    return html.P(str(words), className="hint")


def _fold(title: str, inside: list[html.Div]) -> html.Details:
    in_use = span(look="hint", id=f"{title.lower().split()[0]}-in-use")
    return element(html.Details, [element(html.Summary, [title, in_use]), fields.section(inside)])
