"""Buttons that the page's scripts handle themselves, by their `data-…` attributes."""

from collections.abc import Mapping
from typing import Any

from dash import html

from tvgl.dashboard.components import box, element, icon, slider, when


def action(name: str, children: Any, hint: str, look: str = "", **props: Any) -> html.Button:
    """A button that runs the page's action `name`."""
    return element(html.Button, children, f"button {look}", title=hint, data_action=name, **props)


def icon_action(name: str, picture: str, hint: str, **props: Any) -> html.Button:
    return action(name, icon(picture), hint, "quiet square", aria_label=hint, **props)


def menu(label: str, look: str, popover: html.Div, **props: Any) -> html.Details:
    heading = element(html.Summary, [label, icon("more")], look)
    return element(html.Details, [heading, popover], "menu", **props)


def play_button(id: str, hint: str) -> html.Button:
    icons = [icon("play", **when("!playing")), icon("pause", **when("playing"))]
    return action("play", icons, hint, "quiet square play", id=id, aria_label=hint)


def transport(play: html.Button, id: str, **props: Any) -> html.Div:
    """The slider of time, beside its `play_button`."""
    time = slider(id, "Time", min=0, max=1, step=1, value=0, marks=None, updatemode="drag")
    return box([play, time], "transport", **props)


def segments(
    name: str,
    label: str,
    choices: Mapping[str, tuple[str, str]],
    offered: Mapping[str, str] | None = None,
) -> html.Div:
    """One button for each value of the page's state `name`; `choices` gives label and hint.

    A value in `offered` has a button only `when` that condition holds.
    """
    buttons = []
    for value, (words, hint) in choices.items():
        marks = {"data_choice": name, "data_value": value, "data_action": name}
        marks |= when(offered[value]) if offered and value in offered else {}
        buttons.append(element(html.Button, words, title=hint, **marks))
    return box(buttons, "segments", role="group", aria_label=label)


def switch(name: str, label: str, hint: str, **marks: str) -> html.Button:
    marks |= {"role": "switch", "aria_checked": "false"}
    return element(html.Button, label, "switch", id=name, title=hint, **marks)
