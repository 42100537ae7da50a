"""The three ways in: a file, an example, or tickers."""

from typing import Any

from dash import dcc, html

from tvgl.dashboard.components import box, dropdown, element, field, span
from tvgl.data.examples import EXAMPLES
from tvgl.data.limits import MAX_BYTES, MAX_SIGNALS
from tvgl.data.reader.formats import format_names
from tvgl.data.yahoo.presets import PRESETS

EXAMPLE = "data-example-"  # and its key, as the id of a button


def file_card() -> html.Section:
    kinds = (
        f"{format_names()}, an archive of them, or a saved .tvgl. "
        "Drop a CAN log's DBC, or a file of the signals' groups, with it. "
        f"Up to {MAX_BYTES // 10**6} MB and {MAX_SIGNALS:,} signals."
    )
    words = [html.B("Drop files or a folder, or choose files"), span(kinds, "hint")]
    zone = element(html.Button, words, id="data-drop", data_most_bytes=MAX_BYTES)
    return titled("Your file", zone)


def examples_card() -> html.Section:
    buttons = [
        html.Button(example.title, id=f"{EXAMPLE}{key}", title=example.description)
        for key, example in EXAMPLES.items()
    ]
    return titled("Examples", box(buttons, "data-examples"))


def yahoo_card() -> html.Section:
    presets = {key: preset.title for key, preset in PRESETS.items()}
    preset = dropdown("data-preset", presets, placeholder="Choose a list")
    dates = [
        field("First day", _text("data-yahoo-start", "2020-01-01"), "Or three years back."),
        field("Last day", _text("data-yahoo-end", "2022-12-31"), "Or today."),
    ]
    afresh = "Pass over the prices that were downloaded earlier today."
    buttons = [
        html.Button("Download prices", id="data-download", className="button"),
        html.Button("Refresh", id="data-refresh", className="button", title=afresh),
    ]
    return titled(
        "Yahoo Finance",
        field("Preset", preset, "Fills in the tickers."),
        field("Tickers", _text("data-tickers", "AAPL MSFT SAP.DE"), "As Yahoo spells them."),
        box(dates, "data-pair"),
        box(buttons, "data-pair"),
    )


def _text(id: str, example: str) -> dcc.Input:
    return dcc.Input(id=id, value="", placeholder=f"e.g. {example}", autoComplete="off")


def titled(title: str, *parts: Any, **props: Any) -> html.Section:
    return element(html.Section, [html.H2(title), *parts], "card padded", **props)
