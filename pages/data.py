"""The Data page: choose data, see what was assumed about it, and go on to its network.

Every action writes a request (see `data_page.drafts`), and one callback answers it. Data that
loads well becomes the current data set, and a failed load leaves the current one as it was.
"""

import secrets
from typing import Any
from urllib.parse import urlencode

import pandas as pd
from dash import Dash, Input, Output, State, ctx, dcc, html, set_props

from tvgl.dashboard import bridge, url
from tvgl.dashboard.components import attributes, box
from tvgl.dashboard.data_page import controls, drafts, preview, sources, uploads
from tvgl.dashboard.data_page.drafts import Draft, Request
from tvgl.dashboard.services import services
from tvgl.data.examples import EXAMPLES
from tvgl.data.wording import counted, listed
from tvgl.data.yahoo.presets import PRESETS
from tvgl.errors import InputError
from tvgl.figures.scene import title_of

PATH, TITLE, ORDER = "/data", "Data", 10


def layout(**query: str) -> html.Div:
    key = query.pop("data", "")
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
            dcc.Store(id="data-opened", data={"key": key, "query": query}),
            dcc.Store(id="data-last", storage_type="session"),
            *(
                dcc.Store(id=f"data-{name}")
                for name in ("upload", "request", "poll", "shown", "then")
            ),
            box([sources.file_card(), sources.examples_card(), sources.yahoo_card()]),
            box(
                [
                    box(busy, id="data-busy", className="message", hidden=True),
                    box(id="data-error", className="message error", role="alert"),
                    box(draft, id="data-draft", hidden=True),
                ]
            ),
        ],
        className="page data-page",
    )


def register(app: Dash) -> None:
    app.server.add_url_rule(f"{PATH}/upload", view_func=uploads.receive, methods=["POST"])
    opened = Input("data-opened", "data")
    bridge.open_with(app, "data")
    on_change = {"prevent_initial_call": True}
    shown, request = State("data-shown", "data"), State("data-request", "data")
    values = [(controls.control_id(name), "value") for name in controls.CONTROLS]

    app.callback(Output("data-request", "data"), opened, State("data-last", "data"))(_open)
    app.callback(Input("data-upload", "data"), request, **on_change)(_choose_upload)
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
        [
            Input("data-go", "n_clicks"),
            Input("data-then", "data"),
            *(Input(*value) for value in values),
        ],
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


def _ask(source: dict[str, Any], choices: dict[str, Any], go: str = "") -> None:
    """`go` is the path of the page to open on it."""
    set_props("data-request", {"data": {"source": source, "choices": choices, "go": go}})


def _ask_afresh(**source: Any) -> None:
    """Choosing the same thing twice loads it twice, and clears the controls."""
    set_props("data-go", {"disabled": True})
    _ask(source | {"visit": secrets.token_hex(4)}, {})


def _open(current: dict[str, Any], last: dict[str, Any] | None) -> Request:
    """Start on the data set in use; if it is this tab's upload, with the file's own controls."""
    in_use = last is not None and current["key"] in ("", last["key"])
    files = last["source"].get("files", []) if last and in_use else []
    if last and files and all(uploads.is_kept(token) for token, _ in files):
        return {"source": last["source"], "choices": last["choices"], "go": ""}
    transform = current["query"].get("transform", "auto")
    choices = {} if transform == "auto" else {"transform": transform}
    source = current | {"key": current["key"] or services().datasets.opening_key}
    return {"source": source, "choices": choices, "go": ""}


def _choose_upload(files: list[list[str]], before: Request | None) -> None:
    files = drafts.with_database(files, before["source"].get("files", []) if before else [])
    _ask_afresh(files=files, name=listed((name for _, name in files), 2))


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


def _change_or_go(_: int, then: str, *arguments: Any) -> None:
    *values, shown, request = arguments
    choices = controls.chosen(values)
    go = {"data-go": "/", "data-then": then}.get(str(ctx.triggered_id), "")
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
            key = services().datasets.add_saved(uploads.find(token).read_bytes(), name)
            set_props("navigate", {"data": url.as_saved(key, services())})
            return True
        job, offer = drafts.load(request, f"{tab}:data", services())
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
            return True
        if "untied" in job.result.attrs:
            _show_untied(job.result, request, is_new)
            return True
        draft = drafts.make_draft(job.result, request["choices"])
        is_going = request["go"] and not draft.problem
        if is_going or (is_new and "visit" in source and not draft.problem):
            key, query = drafts.keep(draft, request, services())
            search = "?" + urlencode({"data": key} | query)
            set_props("data-last", {"data": request | {"key": key}})
            set_props("remember", {"data": {"search": search, "title": title_of(draft.table)}})
        if is_going:
            set_props("navigate", {"data": request["go"] + search})
        else:
            _show(draft, offer, request, is_new)
    except InputError as error:
        what = f"{source['name']}: " if is_new and "name" in source else ""
        set_props("data-error", {"children": f"{what}{error}"})
        # What is on show can still be analysed, unless its own controls are at fault.
        set_props("data-go", {"disabled": not (is_new and shown and shown["usable"])})
    return True


def _show(draft: Draft, offer: pd.DataFrame | None, request: Request, is_new: bool) -> None:
    contents = {
        "data-title": draft.table.attrs.get("title", "Your data"),
        "data-summary": preview.summary(draft),
        "data-error": draft.problem,
        "data-notes": preview.notes(draft),
        "data-plots": preview.plots(draft),
        "data-rows": preview.first_rows(draft),
    }
    applying = controls.describe(draft, request["choices"], "files" in request["source"])
    applying |= {} if offer is None else controls.offered(offer)
    _fill(contents, applying, request | {"usable": not draft.problem}, is_new)


def _show_offer(offer: pd.DataFrame, request: Request, is_new: bool) -> None:
    contents = {
        "data-title": offer.attrs["title"],
        "data-summary": f"{counted(len(offer), 'signal')} on offer. Choose the ones to load.",
        "data-error": offer.attrs["offer"] if "signals" in request["choices"] else "",
        "data-notes": [],
    }
    applying = controls.offered(offer)
    applying |= controls.ties(offer, request["choices"]) if "dbc" in request["choices"] else {}
    _fill(contents, applying, request | {"usable": False}, is_new)


def _show_untied(log: pd.DataFrame, request: Request, is_new: bool) -> None:
    contents = {
        "data-title": log.attrs["title"],
        "data-summary": "Choose the DBC of each bus.",
        "data-error": log.attrs["untied"],
        "data-notes": [],
    }
    _fill(contents, controls.ties(log, request["choices"]), request | {"usable": False}, is_new)


def _fill(contents: dict[str, Any], applying: dict[str, Any], shown: Request, is_new: bool) -> None:
    for id, children in contents.items():
        set_props(id, {"children": children})
    for id in ("data-assumed", "data-plots-card", "data-rows-card"):
        set_props(id, {"hidden": "data-rows" not in contents})
    set_props("data-shown", {"data": shown})
    set_props("data-draft", {"hidden": False})
    set_props("data-go", {"disabled": not shown["usable"], "value": "" if is_new else "changed"})
    for name in controls.CONTROLS:
        value = {"value": shown["choices"].get(name, controls.blank(name))} if is_new else {}
        set_props(controls.field_id(name), {"hidden": name not in applying})
        set_props(controls.control_id(name), applying.get(name, {}) | value)
