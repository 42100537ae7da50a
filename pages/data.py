"""The Data page: choose data, see what was assumed about it, and go on to its network.

Every action writes a request (see `data_page.requests`), and one callback answers it. Data that
loads well becomes the current data set, and a failed load leaves the current one as it was.
"""

import secrets
from typing import Any
from urllib.parse import urlencode

import flask
import pandas as pd
from dash import Dash, Input, Output, State, ctx, dcc, html, set_props

from tvgl.dashboard import bridge, url
from tvgl.dashboard.components import attributes, box
from tvgl.dashboard.data_page import controls, drafts, preview, requests, sources
from tvgl.dashboard.data_page.drafts import Draft
from tvgl.dashboard.data_page.requests import Request
from tvgl.dashboard.messages import reworded
from tvgl.dashboard.services import services
from tvgl.data.examples import EXAMPLES
from tvgl.data.limits import check_bytes
from tvgl.data.wording import counted, listed
from tvgl.data.yahoo.presets import PRESETS
from tvgl.errors import InputError
from tvgl.figures.scene import title_of

PATH, TITLE, ORDER = "/data", "Data", 10
_UNREAD_LOG = {"usable": False, "is_log": True}


def layout() -> html.Div:
    heading = [
        box([html.H2(id="data-title"), html.P(id="data-summary")], className="spacer"),
        html.Button("Show the network", id="data-go", className="button primary", disabled=True),
    ]
    draft = [
        html.Section(
            [
                box(heading, className="data-heading"),
                box(controls.fields(), className="data-controls"),
                html.H3("What was assumed", id="data-assumed"),
                html.Button(
                    "Treat the files as runs", id="data-runs", className="button", hidden=True
                ),
                html.Ul(id="data-notes"),
            ],
            className="card padded",
        ),
        html.Section(
            [html.H2("Signals"), box(id="data-plots")],
            id="data-plots-card",
            className="card padded",
        ),
        html.Section(
            [
                html.H2("Rows as read"),
                box(id="data-rows", tabIndex=0, role="region", **attributes(aria_label="Rows")),
            ],
            id="data-rows-card",
            className="card padded",
        ),
    ]
    busy = [
        html.Progress(id="data-progress", max="1", **attributes(aria_labelledby="data-message")),
        html.Span(id="data-message", role="status"),
    ]
    return box(
        [
            dcc.Store(id="data-databases", storage_type="session"),
            *(
                dcc.Store(id=f"data-{name}")
                for name in ("opened", "start", "upload", "request", "poll", "shown", "then")
            ),
            box([sources.file_card(), sources.examples_card(), sources.yahoo_card()]),
            box(
                [
                    box(busy, id="data-busy", className="message", hidden=True),
                    box(id="data-error", className="message error", role="alert"),
                    box(id="data-remark", className="message", role="status"),
                    box(draft, id="data-draft", hidden=True),
                ]
            ),
        ],
        className="page data-page",
    )


def register(app: Dash) -> None:
    app.server.add_url_rule(f"{PATH}/upload", view_func=_receive, methods=["POST"])
    bridge.open_with(app, "data")
    on_change = {"prevent_initial_call": True}
    shown, request = State("data-shown", "data"), State("data-request", "data")
    values = [(controls.control_id(name), "value") for name in controls.CONTROLS]

    app.callback(Input("data-start", "data"), **on_change)(_open)
    # Back and a reload find it there, with choices that have not been kept yet.
    app.clientside_callback(
        "shown => void (location.pathname === '/data' && history.replaceState({shown}, ''))",
        Input("data-shown", "data"),
        **on_change,
    )
    app.callback(
        Input("data-upload", "data"), request, shown, State("data-databases", "data"), **on_change
    )(_choose_upload)
    app.callback(Input("data-runs", "n_clicks"), **on_change)(_choose_runs)
    app.callback(*(Input(sources.example_id(k), "n_clicks") for k in EXAMPLES), **on_change)(
        _choose_example
    )
    app.callback(Input("data-preset", "value"), **on_change)(_fill_in_preset)
    app.callback(
        Input("data-download", "n_clicks"),
        Input("data-refresh", "n_clicks"),
        Input("data-tickers", "n_submit"),
        *(State(f"data-{name}", "value") for name in ("tickers", "yahoo-start", "yahoo-end")),
        **on_change,
    )(_choose_tickers)
    app.callback(
        [Input("data-then", "data"), *(Input(*value) for value in values)],
        [shown, request],
        **on_change,
    )(_change_or_go)
    app.callback(
        Output("data-busy", "hidden"),
        Input("data-request", "data"),
        Input("data-poll", "data"),
        shown,
        State("tab", "data"),
        **on_change,
    )(_answer)


def _receive() -> tuple[dict[str, str], int]:
    """The route for uploads. The body is the file itself: base64 would choke the browser."""
    try:
        check_bytes(flask.request.content_length or 0)
        check_bytes(len(content := flask.request.get_data(cache=False)))
        return {"token": services().uploads.add(content)}, 200
    except InputError as error:
        return {"error": str(error)}, 413


def _ask(source: dict[str, Any], choices: dict[str, Any], go: str = "") -> None:
    """`go` is the path of the page to open on it."""
    set_props("data-request", {"data": {"source": source, "choices": choices, "go": go}})


def _ask_afresh(**source: Any) -> None:
    """Choosing the same thing twice loads it twice, and clears the controls."""
    set_props("data-go", {"disabled": True})
    set_props("data-remark", {"children": ""})
    _ask(source | {"visit": secrets.token_hex(4)}, {})


def _open(start: dict[str, Any]) -> None:
    """Start on what this step of the history showed, or else on the analysis in use."""
    request = start.get("shown")
    if not request or not requests.is_at_hand(request["source"], services()):
        request = requests.opening_request(url.query_of(start["search"]), services())
    _ask(request["source"], request["choices"])


def _choose_upload(
    files: list[list[str]], before: Request | None, shown: Request | None, kept: list | None
) -> None:
    """A CAN log and its DBC may come in either order, and the DBC stays for the next log."""
    if databases := [file for file in files if file[1].lower().endswith(".dbc")]:
        set_props("data-databases", {"data": databases})
    if databases == files:
        source = before["source"] if before else {}
        is_unread = not shown or shown["source"] != source
        if "files" not in source or not (is_unread or (shown and shown.get("is_log"))):
            words = (
                f"{listed(name for _, name in files)} is kept for the CAN log that you drop next."
            )
            set_props("data-remark", {"children": words})
            set_props("data-busy", {"hidden": True})
            set_props("data-go", {"disabled": not (shown and shown["usable"])})
            return
        files = [f for f in source["files"] if f[1] not in {name for _, name in files}] + files
    spare = [] if databases else kept or []
    _ask_afresh(files=files, databases=spare, name=listed((name for _, name in files), 2))


def _choose_runs(_: int) -> None:
    set_props(controls.control_id("combine"), {"value": "stack"})


def _choose_example(*_: int) -> None:
    _ask_afresh(key=next(k for k in EXAMPLES if sources.example_id(k) == ctx.triggered_id))


def _fill_in_preset(key: str) -> None:
    preset = PRESETS[key]
    set_props("data-tickers", {"value": preset.tickers})
    set_props("data-yahoo-start", {"value": preset.start or ""})
    set_props("data-yahoo-end", {"value": preset.end or ""})


def _choose_tickers(*arguments: Any) -> None:
    tickers, start, end = arguments[-3:]
    refresh = ctx.triggered_id == "data-refresh"
    _ask_afresh(tickers=tickers or "", start=start, end=end, refresh=refresh)


def _change_or_go(then: dict[str, Any] | None, *arguments: Any) -> None:
    """`then` is set from a click that leaves the page until that has been refused."""
    *values, shown, request = arguments
    choices, go = (
        controls.chosen(values, then["typed"] if then else {}),
        then["path"] if then else "",
    )
    # Setting the controls for a new source also lands here, and must not ask again.
    latest = request if shown and request["source"] == shown["source"] else shown
    if shown and (go or choices != latest["choices"]):
        _ask(shown["source"], choices, go)


def _answer(request: Request, _: Any, shown: Request | None, tab: str) -> bool:
    """Returns whether the answer is final. A long load answers with progress, and asks again."""
    source = request["source"]
    is_new = shown is None or shown["source"] != source
    try:
        if len(files := source.get("files", [])) == 1 and files[0][1].lower().endswith(".tvgl"):
            [[token, name]] = files
            key = services().datasets.add_saved(services().uploads.read(token), name)
            set_props("navigate", {"data": url.as_saved(key, services())})
            return True
        job, offer = requests.load(request, f"{tab}:data", services())
        if job.state in ("running", "cancelled"):
            set_props("data-error", {"children": ""})
            set_props("data-go", {"disabled": True})
            set_props("data-progress", {"value": str(job.fraction)})
            set_props("data-message", {"children": job.message or "Loading"})
            set_props("data-poll", {"data": secrets.token_hex(4)})
            return False
        if job.state == "failed":
            raise InputError(job.error)
        if "offer" in job.result.attrs:
            _show_offer(job.result, request, is_new)
        elif "untied" in job.result.attrs:
            _show_untied(job.result, request, is_new)
        else:
            draft = drafts.make_draft(job.result, request, services())
            if not draft.problem and (is_new or request["go"]):
                search = "?" + urlencode(drafts.keep(draft, request, services()), safe=",")
                about = {"title": title_of(draft.table), "caption": preview.summary(draft)}
                about = about if "visit" in source else {}
                set_props("remember", {"data": {"search": search} | about})
                if request["go"]:
                    set_props("data-shown", {"data": request | {"usable": True}})
                    set_props("navigate", {"data": request["go"] + search})
                    return True
            _show(draft, offer, request, is_new)
    except InputError as error:
        what = f"{source['name']}: " if is_new and "name" in source else ""
        set_props("data-error", {"children": what + reworded(str(error))})
        # What is on show can still be analysed, unless its own controls are at fault.
        set_props("data-go", {"disabled": not (is_new and shown and shown["usable"])})
    if request["go"]:
        set_props("data-then", {"data": None})
    return True


def _show(draft: Draft, offer: pd.DataFrame | None, request: Request, is_new: bool) -> None:
    attrs = draft.whole.attrs
    contents = {
        "data-title": draft.table.attrs.get("title", "Your data"),
        "data-summary": preview.summary(draft),
        "data-error": reworded(draft.problem),
        "data-notes": preview.notes(draft),
        "data-plots": preview.plots(draft),
        "data-rows": preview.first_rows(draft),
    }
    from_file = bool(request["source"].keys() & {"files", "named"})
    applying = controls.describe(draft, request["choices"], from_file)
    applying |= {} if offer is None else controls.offered(offer)
    is_log = any("DBC" in note for note in attrs.get("notes", []))
    _fill(contents, applying, request | {"usable": not draft.problem, "is_log": is_log}, is_new)
    set_props("data-runs", {"hidden": not (from_file and attrs["reading"].get("may_be_runs"))})


def _show_offer(offer: pd.DataFrame, request: Request, is_new: bool) -> None:
    contents = {
        "data-title": offer.attrs["title"],
        "data-summary": f"{counted(len(offer), 'signal')} on offer. Choose the ones to load.",
        "data-error": reworded(offer.attrs["offer"]) if "signals" in request["choices"] else "",
        "data-notes": [],
    }
    applying = controls.offered(offer)
    applying |= controls.ties(offer, request["choices"]) if "dbc" in request["choices"] else {}
    _fill(contents, applying, request | _UNREAD_LOG, is_new)


def _show_untied(log: pd.DataFrame, request: Request, is_new: bool) -> None:
    contents = {
        "data-title": log.attrs["title"],
        "data-summary": "Choose the DBC of each bus.",
        "data-error": reworded(log.attrs["untied"]),
        "data-notes": [],
    }
    _fill(contents, controls.ties(log, request["choices"]), request | _UNREAD_LOG, is_new)


def _fill(contents: dict[str, Any], applying: dict[str, Any], shown: Request, is_new: bool) -> None:
    for id, children in contents.items():
        set_props(id, {"children": children})
    for id in ("data-assumed", "data-plots-card", "data-rows-card", "data-runs"):
        set_props(id, {"hidden": "data-rows" not in contents})
    set_props("data-shown", {"data": shown})
    set_props("data-draft", {"hidden": False})
    set_props("data-go", {"disabled": not shown["usable"], "value": "" if is_new else "changed"})
    for name in controls.CONTROLS:
        value = {"value": shown["choices"].get(name, controls.blank(name))} if is_new else {}
        set_props(controls.field_id(name), {"hidden": name not in applying})
        set_props(controls.control_id(name), applying.get(name, {}) | value)
