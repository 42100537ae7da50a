"""An analysis as one HTML file that needs no server, and that opens on the result's view."""

from contextlib import suppress
from typing import Any

from tvgl.analysis.estimate import Estimate
from tvgl.errors import InputError
from tvgl.io.checks import check_of, good_data
from tvgl.io.report.check import check_report
from tvgl.io.report.full import full_report
from tvgl.io.report.now import now_report
from tvgl.io.view import View
from tvgl.parallel.long_work import LongWork


def to_report(result: Estimate, **work: Any) -> bytes:
    """The short page on the present, if that is the view; else its check, or the whole analysis."""
    view, good = View.of(result), good_data(result)
    if good and view.get("panel") != "now":
        return check_report(result, view, check_of(result, good, **work), good.title)
    events, regimes = result.events(**work), None
    with suppress(InputError):  # too few rows
        regimes = view.regimes(result, result.found_regimes(view.count, LongWork(**work)))
    write = now_report if view.get("panel") == "now" else full_report
    return write(result, view, events, regimes)
