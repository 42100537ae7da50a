"""The controls down the left of the main page."""

from dash import dcc, html

from tvgl.dashboard.components import PENALTY_WORDS, attributes, box, dropdown, field, slider
from tvgl.data.examples import EXAMPLES
from tvgl.data.transforms import TRANSFORMS

EDGE_LIMITS = {
    "50": "Strongest 50",
    "150": "Strongest 150",
    "500": "Strongest 500",
    "1000": "Strongest 1,000",
    "all": "All",
}


def sidebar() -> html.Aside:
    examples = {key: example.title for key, example in EXAMPLES.items()}
    penalties = {name: words for name, (words, _) in PENALTY_WORDS.items()}
    penalty_lines = [
        html.Span(line, hidden=True, **attributes(data_penalty=name))
        for name, (_, line) in PENALTY_WORDS.items()
    ]
    model = [
        field("Data set", dropdown("dataset", examples), "An example, or your own from Data."),
        field("Window", dropdown("window", {}), "Rows in a window share one network."),
        field("Penalty: what to look for", dropdown("penalty", penalties), penalty_lines),
        _strength("lam", "Sparsity λ", "Higher keeps fewer, stronger edges."),
        _strength("beta", "Stability β", "Higher allows less change over time."),
    ]
    preparing = [
        field(
            "Transform", dropdown("transform", TRANSFORMS), "Prices need returns; sensors do not."
        ),
    ]
    display = [
        field(
            "Colour nodes by", dropdown("colour", {}), box(id="group-legend", className="legend")
        ),
        field(
            "Edges drawn",
            dropdown("edge-limit", EDGE_LIMITS),
            "Hides weak edges; the fit is the same.",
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
            box([html.Label(label, htmlFor=exact.id), exact], className="strength-head"),
            slider(f"{name}-slider", label, min=-2, max=1, step=0.05, value=-2, marks=None),
            html.P(hint, className="hint"),
        ],
        className="field strength",
    )


def _fold(title: str, fields: list[html.Div], open: bool) -> html.Details:
    heading = html.Summary(
        [title, html.Span(className="hint", id=f"{title.lower()}-in-use", disable_n_clicks=True)]
    )
    return html.Details([heading, box(fields, className="section")], open=open)
