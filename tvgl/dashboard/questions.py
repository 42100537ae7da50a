"""Questions from a page's scripts, each answered by one Dash callback.

`ask(name, question, …)` in assets/core/questions.mjs writes to the store `ask-NAME`, and reads the
store `reply-NAME`. It repeats a question for as long as the reply is "running".
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

import flask
from dash import Dash, Input, Output, State, dcc

from tvgl.dashboard.messages import reworded
from tvgl.dashboard.services import services
from tvgl.errors import InputError
from tvgl.parallel.job import Job

Question = Mapping[str, Any]
Answerer = Callable[[str, Question], dict[str, Any]]  # Its first argument is the tab's id.

# How long a callback waits for a job before it reports progress instead.
WAIT_SECONDS = 0.4
_UNEXPECTED = "TVGL met a fault of its own. The terminal that runs it has the details."


class _StillRunning(Exception):
    def __init__(self, job: Job, meanwhile: dict[str, Any]) -> None:
        self.progress = {"fraction": job.fraction, "message": job.message, **meanwhile}


def outcome(job: Job, **meanwhile: Any) -> Any:
    """The job's result. Until it has one, the reply is its progress, and `meanwhile`."""
    if job.error:
        raise InputError(job.error)
    if job.state != "done":
        raise _StillRunning(job, meanwhile)
    return job.result


def leave() -> tuple[str, int]:
    """A page's beacon: its tab has gone, is hidden or shown, or no longer waits for one answer."""
    notice = flask.request.get_json(force=True)
    if not isinstance(notice, dict) or not isinstance(tab := notice.get("tab"), str):
        flask.abort(400)
    if "question" in notice:
        services().jobs.cancel(f"{tab}:{notice['question']}")
    elif "hidden" in notice:
        services().jobs.hear(tab[:64], "hidden" if notice["hidden"] else "shown")
    else:
        services().jobs.hear(tab[:64], "gone")
    return "", 204


def stores(app: Dash) -> list[dcc.Store]:
    """Those of every question that `app` answers. They outlast a change of page."""
    names = re.findall(r"^reply-(.+)\.data$", "\n".join(app.callback_map), re.MULTILINE)
    return [dcc.Store(id=f"{side}-{name}") for name in names for side in ("ask", "reply")]


def answer_with(app: Dash, name: str, answerer: Answerer) -> None:
    @app.callback(
        Output(f"reply-{name}", "data"),
        Input(f"ask-{name}", "data"),
        State("tab", "data"),
        prevent_initial_call=True,
    )
    def reply(question: Question, tab: str) -> dict[str, Any]:
        heading = {"name": name, "number": question["number"]}
        try:
            return heading | {"answer": answerer(tab, question)}
        except _StillRunning as running:
            return heading | {"running": running.progress}
        except InputError as error:
            return heading | {"error": reworded(str(error))}
        except Exception:
            # Dash would answer with a bare 500, and the page would wait for ever.
            app.logger.exception("Could not answer the question %r", name)
            return heading | {"error": _UNEXPECTED}

    app.clientside_callback(
        "reply => void tvgl.receive(reply)",
        Input(f"reply-{name}", "data"),
        prevent_initial_call=True,
    )
