"""Buttons that the page's scripts handle themselves, by their `data-…` attributes."""

from collections.abc import Mapping
from typing import Any

from dash import html

from tvgl.dashboard.components import attributes, box, icon, when


def action(name: str, children: Any, hint: str, look: str = "", **props: Any) -> html.Button:
    """A button that runs the page's action `name`."""
    return html.Button(
        children,
        title=hint,
        className=f"button {look}",
        disable_n_clicks=True,
        **attributes(data_action=name),
        **props,
    )


def icon_action(name: str, picture: str, hint: str, **props: Any) -> html.Button:
    return action(name, icon(picture), hint, "quiet square", **attributes(aria_label=hint), **props)


def play_button(id: str, hint: str) -> html.Button:
    icons = [icon("play", **when("!playing")), icon("pause", **when("playing"))]
    return action("play", icons, hint, "quiet square play", id=id, **attributes(aria_label=hint))


def segments(
    name: str,
    label: str,
    choices: Mapping[str, tuple[str, str]],
    offered: Mapping[str, str] | None = None,
) -> html.Div:
    """One button for each value of the page's state `name`; `choices` gives label and hint.

    A value in `offered` has a button only `when` that condition holds.
    """
    buttons = [
        html.Button(
            words,
            title=hint,
            **attributes(data_choice=name, data_value=value, data_action=name),
            **(when(offered[value]) if offered and value in offered else {}),
        )
        for value, (words, hint) in choices.items()
    ]
    return box(buttons, className="segments", role="group", **attributes(aria_label=label))


def switch(name: str, label: str, hint: str, **marks: str) -> html.Button:
    return html.Button(
        label,
        id=name,
        title=hint,
        className="switch",
        role="switch",
        disable_n_clicks=True,
        **attributes(**marks, aria_checked="false"),
    )
