"""The Data page: choose data, see what was assumed about it, and go on to its network.

Every action writes a request (see `data_page.requests`), and one callback answers it. Data that
loads well becomes the current data set, and a failed load leaves the current one as it was.
"""

import secrets
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import flask
import pandas as pd
from dash import Dash, Input, Output, State, ctx, dcc, html, set_props

from tvgl.dashboard import bridge, url
from tvgl.dashboard.components import box, element, error_box, span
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
_STORES = ("opened", "start", "upload", "request", "poll", "shown", "then")


def layout() -> html.Div:
    heading = [
        box([html.H2(id="data-title"), html.P(id="data-summary")], "spacer"),
        html.Button("Show the network", id="data-go", className="button primary", disabled=True),
    ]
    assumed = [
        box(heading, "data-heading"),
        box(controls.fields(), "data-controls"),
        html.H3("What was assumed", id="data-assumed"),
        html.Button("Treat the files as runs", id="data-runs", className="button", hidden=True),
        html.Ul(id="data-notes"),
    ]
    rows = box(id="data-rows", tabIndex=0, role="region", aria_label="Rows")
    draft = [
        html.Section(assumed, className="card padded"),
        sources.titled("Signals", box(id="data-plots"), id="data-plots-card"),
        sources.titled("Rows as read", rows, id="data-rows-card"),
    ]
    progress = element(html.Progress, id="data-progress", max="1", aria_labelledby="data-message")
    busy = [progress, span(id="data-message", role="status")]
    answer = [
        box(busy, "message", id="data-busy", hidden=True),
        error_box("data-error"),
        box(look="message", id="data-remark", role="status"),
        box(draft, id="data-draft", hidden=True),
    ]
    stores = [dcc.Store(id=f"data-{name}") for name in _STORES]
    databases = dcc.Store(id="data-databases", storage_type="session")
    ways_in = box([sources.file_card(), sources.examples_card(), sources.yahoo_card()])
    return box([databases, *stores, ways_in, box(answer)], "page data-page")


def register(app: Dash) -> None:
    app.server.add_url_rule(f"{PATH}/upload", view_func=_receive, methods=["POST"])
    bridge.open_with(app, "data")
    # Back and a reload find it there, with choices that have not been kept yet.
    app.clientside_callback(
        "shown => void (location.pathname === '/data' && history.replaceState({shown}, ''))",
        Input("data-shown", "data"),
        prevent_initial_call=True,
    )

    def on(callback: Callable[..., Any], *wiring: Any) -> None:
        app.callback(*wiring, prevent_initial_call=True)(callback)

    shown, request = State("data-shown", "data"), State("data-request", "data")
    on(_open, Input("data-start", "data"))
    databases = State("data-databases", "data")
    on(_choose_upload, Input("data-upload", "data"), request, shown, databases)
    on(lambda _: _set("combine", value="stack"), Input("data-runs", "n_clicks"))
    on(_choose_example, *(Input(sources.EXAMPLE + key, "n_clicks") for key in EXAMPLES))
    on(_fill_in_preset, Input("data-preset", "value"))
    buttons = Input("data-download", "n_clicks"), Input("data-refresh", "n_clicks")
    typed = (State(f"data-{name}", "value") for name in ("tickers", "yahoo-start", "yahoo-end"))
    on(_choose_tickers, *buttons, Input("data-tickers", "n_submit"), *typed)
    values = (Input(controls.control_id(name), "value") for name in controls.CONTROLS)
    on(_change_or_go, Input("data-then", "data"), *values, shown, request)
    asked = Input("data-request", "data"), Input("data-poll", "data")
    on(_answer, Output("data-busy", "hidden"), *asked, shown, State("tab", "data"))


def _receive() -> tuple[dict[str, str], int]:
    """The route for uploads. The body is the file itself: base64 would choke the browser."""
    try:
        check_bytes(flask.request.content_length or 0)
        check_bytes(len(content := flask.request.get_data(cache=False)))
        return {"token": services().uploads.add(content)}, 200
    except InputError as error:
        return {"error": str(error)}, 413


def _set(name: str, **props: Any) -> None:
    set_props(controls.control_id(name), props)


def _ask(source: dict[str, Any], choices: dict[str, Any], go: str = "") -> None:
    """`go` is the path of the page to open on it."""
    _set("request", data={"source": source, "choices": choices, "go": go})


def _ask_afresh(**source: Any) -> None:
    """Choosing the same thing twice loads it twice, and clears the controls."""
    _set("go", disabled=True)
    _set("remark", children="")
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
    names = [name for _, name in files]
    if databases := [file for file in files if file[1].lower().endswith(".dbc")]:
        _set("databases", data=databases)
    if databases == files:
        source = before["source"] if before else {}
        is_other = shown and shown["source"] == source and not shown.get("is_log")
        if "files" not in source or is_other:
            _set("remark", children=f"{listed(names)} is kept for the CAN log that you drop next.")
            _set("busy", hidden=True)
            _set("go", disabled=not (shown and shown["usable"]))
            return
        files = [file for file in source["files"] if file[1] not in names] + files
    spare = [] if databases else kept or []
    _ask_afresh(files=files, databases=spare, name=listed((name for _, name in files), 2))


def _choose_example(*_: int) -> None:
    _ask_afresh(key=str(ctx.triggered_id).removeprefix(sources.EXAMPLE))


def _fill_in_preset(key: str) -> None:
    _set("tickers", value=PRESETS[key].tickers)
    _set("yahoo-start", value=PRESETS[key].start or "")
    _set("yahoo-end", value=PRESETS[key].end or "")


def _choose_tickers(*arguments: Any) -> None:
    tickers, start, end = arguments[-3:]
    refresh = ctx.triggered_id == "data-refresh"
    _ask_afresh(tickers=tickers or "", start=start, end=end, refresh=refresh)


def _change_or_go(then: dict[str, Any] | None, *arguments: Any) -> None:
    """`then` is set from a click that leaves the page until that has been refused."""
    *values, shown, request = arguments
    choices = controls.chosen(values, then["typed"] if then else {})
    # Setting the controls for a new source also lands here, and must not ask again.
    latest = request if shown and request["source"] == shown["source"] else shown
    if shown and (then or choices != latest["choices"]):
        _ask(shown["source"], choices, then["path"] if then else "")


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
            _set("error", children="")
            _set("go", disabled=True)
            _set("progress", value=str(job.fraction))
            _set("message", children=job.message or "Loading")
            _set("poll", data=secrets.token_hex(4))
            return False
        if job.state == "failed":
            raise InputError(job.error)
        if job.result.attrs.keys() & {"offer", "untied"}:
            _show_unread(job.result, request, is_new)
        else:
            draft = drafts.make_draft(job.result, request, services())
            if not draft.problem and (is_new or request["go"]):
                search = _remember(draft, request)
                if request["go"]:
                    _set("shown", data=request | {"usable": True})
                    set_props("navigate", {"data": request["go"] + search})
                    return True
            _show(draft, offer, request, is_new)
    except InputError as error:
        what = f"{source['name']}: " if is_new and "name" in source else ""
        _set("error", children=what + reworded(str(error)))
        # What is on show can still be analysed, unless its own controls are at fault.
        _set("go", disabled=not (is_new and shown and shown["usable"]))
    if request["go"]:
        _set("then", data=None)
    return True


def _remember(draft: Draft, request: Request) -> str:
    """Makes it the analysis that links carry, and returns its query."""
    search = "?" + urlencode(drafts.keep(draft, request, services()), safe=",")
    about = {"title": title_of(draft.table), "caption": preview.summary(draft)}
    is_recent = "visit" in request["source"]
    set_props("remember", {"data": {"search": search} | (about if is_recent else {})})
    return search


def _show(draft: Draft, offer: pd.DataFrame | None, request: Request, is_new: bool) -> None:
    attrs = draft.whole.attrs
    contents = {
        "title": draft.table.attrs.get("title", "Your data"),
        "summary": preview.summary(draft),
        "error": reworded(draft.problem),
        "notes": preview.notes(draft),
        "plots": preview.plots(draft),
        "rows": preview.first_rows(draft),
    }
    from_file = bool(request["source"].keys() & {"files", "named"})
    applying = controls.describe(draft, request["choices"], from_file)
    applying |= {} if offer is None else controls.offered(offer)
    is_log = any("DBC" in note for note in attrs.get("notes", []))
    _fill(contents, applying, request | {"usable": not draft.problem, "is_log": is_log}, is_new)
    _set("runs", hidden=not (from_file and attrs["reading"].get("may_be_runs")))


def _show_unread(log: pd.DataFrame, request: Request, is_new: bool) -> None:
    """One whose signals must be chosen first, or the DBC of each bus."""
    attrs, choices = log.attrs, request["choices"]
    applying = controls.ties(log, choices) if "untied" in attrs or "dbc" in choices else {}
    summary, error = "Choose the DBC of each bus.", attrs.get("untied", "")
    if "offer" in attrs:
        summary = f"{counted(len(log), 'signal')} on offer. Choose the ones to load."
        error = attrs["offer"] if "signals" in choices else ""
        applying |= controls.offered(log)
    contents = {"title": attrs["title"], "summary": summary, "error": reworded(error), "notes": []}
    _fill(contents, applying, request | {"usable": False, "is_log": True}, is_new)


def _fill(contents: dict[str, Any], applying: controls.Props, shown: Request, is_new: bool) -> None:
    for name, children in contents.items():
        _set(name, children=children)
    for name in ("assumed", "plots-card", "rows-card", "runs"):
        _set(name, hidden="rows" not in contents)
    _set("shown", data=shown)
    _set("draft", hidden=False)
    _set("go", disabled=not shown["usable"], value="" if is_new else "changed")
    for name in controls.CONTROLS:
        value = shown["choices"].get(name, [] if name in controls.SEVERAL else controls.AUTOMATIC)
        _set(f"{name}-field", hidden=name not in applying)
        _set(name, **applying.get(name, {}), **({"value": value} if is_new else {}))
