"""The controls down the left of the main page."""

from dash import dcc, html

from tvgl.dashboard.components import attributes, box, dropdown, field, slider
from tvgl.dashboard.explore.widgets import action, switch
from tvgl.data.examples import EXAMPLES
from tvgl.engine.penalties import PENALTIES

EDGE_LIMITS = {
    "50": "Strongest 50",
    "150": "Strongest 150",
    "500": "Strongest 500",
    "1000": "Strongest 1,000",
    "all": "All",
}


def sidebar() -> html.Aside:
    examples = {key: example.title for key, example in EXAMPLES.items()}
    penalty_lines = [
        html.Span(penalty.hint, hidden=True, **attributes(data_penalty=name))
        for name, penalty in PENALTIES.items()
    ]
    model = [
        field(
            "Data set",
            dropdown("dataset", examples, placeholder="Choose an example"),
            "Load your own on the Data page.",
        ),
        field("Window", dropdown("window", {}), "Each window gets one network."),
        field("Penalty: what to look for", dropdown("penalty", {}), penalty_lines),
        _strength("lam", "Sparsity λ", "Higher keeps fewer edges."),
        _strength("beta", "Stability β", "Higher allows less change."),
        _auto(),
        _refine(),
    ]
    preparing = [
        field("Transform", dropdown("transform", {}), "Prices need to become returns."),
        field("Moving mean", dropdown("detrend", {}), "A shared drift can fake an edge."),
        field("Lagged links", dropdown("lags", {}), "Arrows show which signal leads."),
    ]
    display = [
        field(
            "Colour nodes by", dropdown("colour", {}), box(id="group-legend", className="legend")
        ),
        field(
            "Edges drawn",
            dropdown("edge-limit", EDGE_LIMITS),
            "Hiding edges leaves the fit as is.",
        ),
    ]
    return html.Aside(
        [
            box(model, className="section"),
            _fold("Preparation", preparing, open=False),
            _fold("Display", display, open=True),
        ],
        className="card sidebar",
        **attributes(aria_label="Settings"),
    )


def _strength(name: str, label: str, hint: str) -> html.Div:
    exact = dcc.Input(id=f"{name}-input", type="text", inputMode="numeric", debounce=True)
    return box(
        [
            box([html.Label(label, htmlFor=f"{name}-input"), exact], className="strength-head"),
            slider(
                f"{name}-slider",
                label,
                min=-2,
                max=1,
                step=0.05,
                value=-2,
                marks=None,
                disabled=True,
            ),
            html.P(hint, className="hint"),
        ],
        className="field strength",
    )


def _auto() -> html.Div:
    hint = "Choose λ and β from the data"
    words = [box("Chooses λ and β.", id="auto-hint"), box(id="auto-progress", role="status")]
    button = action("auto", "Auto", hint, "small", id="auto")
    return box([button, box(words, className="hint")], className="auto-row")


def _refine() -> html.Div:
    hint = "A second fit: sharp regimes, less shrinkage. Off, you see the paper’s exact optimum."
    line = html.P("Sharper regimes, less shrinkage.", className="hint")
    return box([switch("refine", "Refine (second stage)", hint), line])


def _fold(title: str, fields: list[html.Div], open: bool) -> html.Details:
    heading = html.Summary(
        [title, html.Span(className="hint", id=f"{title.lower()}-in-use", disable_n_clicks=True)]
    )
    return html.Details([heading, box(fields, className="section")], open=open)
