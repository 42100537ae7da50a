"""How to read each view."""

from typing import Any

from dash import Dash, html

from tvgl.dashboard.components import SIGNS, box, legend
from tvgl.engine.penalties import PENALTIES
from tvgl.models import MODELS

PATH = "/help"
TITLE = "Help"
ORDER = 90

Topics = dict[str, Any]  # by title: the words, or the words and what follows them

_KEYS = {
    "← →": "One slice back or on; ten with Shift",
    "Space": "Play or pause",
    "Esc": "Clear the selection, or close a menu",
    "Enter, ← →, Enter": "After “Two periods” or Check, mark a stretch’s ends",
    "Tab, Enter": "Reach and use any control, event or listed edge",
}
_P_VALUES = {
    "p < 0.001": "Hardly ever chance",
    "0.001 to 0.05": "Worth a look; chance does it now and then",
    "Over 0.05": "May be chance, which is no proof that nothing changed",
}


def _pairs(meanings: dict[str, str]) -> html.Dl:
    return html.Dl([part for term in meanings for part in (html.Dt(term), html.Dd(meanings[term]))])


_FINDINGS: Topics = {
    "What a p-value says": (
        "It answers one question: if nothing had changed, how often would chance alone make "
        "something look this clear? With p = 0.01, in one data set of a hundred like yours. "
        "It already allows for the search of every time and signal. It is not the chance that "
        "the finding is wrong, and it does not say that the change is large or matters: on "
        "long data a trifle can have a tiny p. Read the sentence for how large it is.",
        _pairs(_P_VALUES),
    ),
    "Events": (
        "What happened, when and to which signals: a change of level, trend, volatility, "
        "comovement or network, or of a tie, which is one pair’s correlation. Each has a "
        "p-value of 0.05 or less, and none depends on λ or β. "
        "The sure ones are listed by size, and then the rest by p-value; “By time” puts the "
        "list in order of time. Click one in the list, or its triangle on the time axis, to "
        "light its signals."
    ),
    "Shocks": (
        "A shock is a sudden move, of a signal alone or with others. It is a fact and not a "
        "test: it has no p-value, but a size, in standard deviations (σ) of the rows before. "
        "The list shows the three largest until you ask for all, and each is a red dot on the "
        "time axis and in its signals’ lanes. A price that leapt like a stock split was scaled "
        "back; if that was wrong, press “The move is real”."
    ),
    "An edge’s evidence": (
        "In a guided fit, point at an edge for its 95% interval and its q-value. The interval "
        "holds the strengths that the rows cannot rule out; the edge as drawn is shrunk, and "
        "may lie below it. The q-value is a p-value for many edges at once: of all those with "
        "q of 0.05 or less, about one in twenty is expected to be false. The others are "
        "dotted. A missing edge may only be too weak for the rows that you have."
    ),
    "Regimes": (
        "The states that the data keeps coming back to, such as idling and cutting. Click one "
        "in the Regimes tab or on its ribbon to shade its visits and see its network, which "
        "is tested over all those visits and does not depend on λ. Moving in time returns to "
        "the fit. “Compare” sets two side by side, and “Name it” keeps your own name. Fewer "
        "and More change how many there are, and not the fit. With several runs, a bar gives "
        "each one’s shares; choose a regime, and click one run or two."
    ),
    "Now": (
        "Where the data ends: the present regime and since when, what is new after the time "
        "in “Since”, and the earlier stretches that were most alike. That they were alike "
        "says nothing of what comes next. A change takes rows to confirm, so the very latest "
        "may not be listed yet. On this tab, Report writes just this, as a short page."
    ),
}
_VIEWS: Topics = {
    "Evidence": (
        "The lanes show the signals of the chosen event, node or edge as they were recorded, "
        "over the volatility and comovement of all signals. A pair also gets its correlation, "
        "both plain and net of what the kind of data takes out, and in a guided fit a band for "
        "its edge’s 95% interval. "
        "With nothing chosen, they show the signals that changed most. "
        "Drag across any plot to zoom them all. A grey band is a stretch with no data."
    ),
    "Network": (
        "Each node is a signal. A wider edge is a stronger partial correlation: what the "
        "other signals do not explain. Nodes keep their places, so "
        "only the edges move. Drag a node, scroll to zoom, and click a node or an edge to see "
        "it over time. Click a group’s caption to fold it into one node, and that to open it.",
        legend(SIGNS | {"unconfirmed": "Unconfirmed", "lead": "Leads"}),
    ),
    "Temporal deviation": (
        "How far the network moved from one slice to the next. “All change” includes "
        "volatility, which is signals swinging more or less; “Structure only” leaves it out. "
        "A guided fit changes at the events, or between regimes. A lower β, or the plain "
        "optimum, adds spikes that nothing confirms.",
        legend({"backed": "Confirmed change", "unbacked": "Unconfirmed"}),
    ),
    "Perturbed nodes": (
        "Who changed. A row is a signal, the most changed on top, and a cell is its own share "
        "of that moment’s change. One bright cell is one node rewiring; a bright column is "
        "everything moving at once. Where a cell covers several slices or signals, it shows "
        "the largest. Click a cell to go there and select its node."
    ),
    "Change and Compare": (
        "Click a spike to see the edges that differ from before it to after "
        "it: colour is still the edge’s sign, and width the size of its change. Compare puts "
        "before, after and difference side by side. Press “Two periods” to drag out and test "
        "any two stretches: “Pairs” compares their correlations, and “Signals” each signal’s "
        "level and volatility. Pin keeps single times. A time typed into the “Go to” box "
        "may lie between two slices; its network is then marked as inferred.",
        legend({"grew": "Grew", "shrank": "Shrank"}),
    ),
    "Matrix": (
        "The same network with a cell for each pair, which reads better when there are many "
        "edges. Related signals are next to each other, so a community is a block on the "
        "diagonal. With lags, the row leads the column. Drag to zoom, and click a cell to "
        "inspect its edge."
    ),
}
_WATCHING: Topics = {
    "Checking a run": (
        "Press Check, and drag out a stretch in which all was well, or choose “Other data”. "
        "From that, TVGL learns what each signal should read, given the others and its own "
        "past. A lane shows that as a band, and turns red outside it. A score is the gap over "
        "the limit that good data kept to: over 1 is outside, and it is no p-value. The "
        "heatmap shows who is outside and when, from amber just over the limit to red at "
        "eight times it. One good run is seldom enough to know how good runs differ."
    ),
    "Incidents": (
        "Each is one happening, from its first row outside to its last, the worst first. Its "
        "first signal is the likely source, and has a halo. One signal that leaves its "
        "partners points to a sensor; several together, to the machine. “Tolerance” sets the "
        "least change of the source that matters to you, in its own units. "
        "“Stop checking” returns to the events.",
        legend({"broken": "An edge that no longer holds"}),
    ),
    "Alerts in Live": (
        "Live judges each slice from the past alone, and no λ or β makes or hides an alert. "
        "Where “Normal is” its own past, it tells of events and large shocks, learns the "
        "regimes and cycles as it goes, and keeps quiet about what it has seen before, be it "
        "good or bad. So expect most alerts early on. In a market every one is told. Against "
        "good data, it tells of each incident as it opens, and in grey as it closes. A feed "
        "that falls silent, or whose file is gone, is an alert too. "
        "Live watches only while it is open and playing, and catches up when you return."
    ),
}


def _controls() -> Topics:
    return {
        "Kind of data": (
            "What is taken out before the network is fitted, so that it fakes no edges. Auto "
            "chooses from the data and says why. “Kinds of signal” under Preparation overrules "
            "the guess of what is a counter, a clock or an angle, or of a faulty price.",
            _pairs({model.title: model.hint for model in MODELS.values()}),
        ),
        "Guided by evidence": (
            "The page opens with the edges that pass a false discovery rate of 5%, and lets the "
            "network change only at the events or between regimes. "
            "Under “Smooth drift” it moves all the time, and "
            "unconfirmed edges may come and go. Until the tests are done, the plain optimum is "
            "shown as “provisional”. Switch the guidance off for the paper’s plain optimum, whose "
            "edges are drawn untested."
        ),
        "λ and β": [
            "Raise λ for fewer edges, and β for fewer changes. In a guided fit the weakest go "
            "first, lower values let in unconfirmed ones, and Auto returns to the confirmed "
            "picture. For the plain optimum, Auto searches for both, and ",
            html.A("Tune", href="/tune"),
            " maps the choices. Baselines lays two simpler methods over the deviation.",
        ],
        "Tune’s scores": (
            "Each cell is a plain optimum, scored by how badly it explains the rows (with "
            "held-out likelihood, rows that it was not shown) plus a charge for its complexity. "
            "Its number is how far it is behind the best, in twice the log-likelihood; under "
            "about 10, take the simpler cell. Scores compare only on the same data, window and "
            "criterion. The best predicts best, and may well have no shift: Tune then says so."
        ),
        "Penalties": (
            "Choose by the change that you expect.",
            _pairs({penalty.title: penalty.hint for penalty in PENALTIES.values()}),
        ),
        "Marks and groups": (
            "Marks are your own known moments, typed in as “9 Nov 2020 Vaccine” or read from a "
            "file, and appear on every time plot. "
            "Groups, such as sectors, come from a file of signals and groups; they "
            "colour and place the nodes. Both are saved with the analysis."
        ),
        "Keep and share": (
            "The address holds the settings and the chosen time, so Back, a reload or a bookmark "
            "restores the view. Save writes data, settings and result to one .tvgl file, which "
            "Open reads on any machine. Report writes the findings and the plots as one HTML file "
            "that needs no server, and Export PNG a captioned picture. “More exports” has SVG, a "
            "video, tables and files for Gephi. Recent lists what this browser has opened."
        ),
        "Keyboard": ("Everything works without a mouse.", _pairs(_KEYS)),
    }


def layout() -> html.Div:
    lead = (
        "TVGL cuts your signals into time slices, finds the network of each, and shows when and "
        "where it changes. It opens at the leading finding: start there, and go down the list."
    )
    caution: list = [
        html.B("An edge is not a cause. "),
        "It says that two signals move together, after allowing for all the others in the data. "
        "Something that you did not measure can link them. An arrow says only which moves first.",
    ]
    parts = [
        html.H2("Reading TVGL", className="help-title"),
        html.P(lead, className="help-lead"),
        html.P(caution, className="message warning"),
        *_part("What was found, and how sure it is", _FINDINGS),
        *_part("The views", _VIEWS),
        *_part("Checking and watching", _WATCHING),
        *_part("Settings, and keeping your work", _controls()),
    ]
    return box(parts, "page help")


def register(app: Dash) -> None:
    """The page has no callbacks."""


def _part(title: str, topics: Topics) -> list:
    cards = []
    for topic, content in topics.items():
        words, extra = content if isinstance(content, tuple) else (content, None)
        cards.append(html.Section([html.H4(topic), html.P(words), extra], className="card padded"))
    return [html.H3(title), box(cards, "help-grid")]
