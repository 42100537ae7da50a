"""The check that a result's view asks for: against its reference, or a stretch of its own rows."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.reference import Reference
from tvgl.analysis.settings import Settings
from tvgl.figures.charts import result_rows
from tvgl.figures.scene import title_of
from tvgl.figures.time_labels import exact_span, worded
from tvgl.io.view import Shown, View
from tvgl.monitoring.check import Check
from tvgl.parallel.long_work import LongWork


class GoodData(NamedTuple):
    table: pd.DataFrame
    settings: Settings | None
    title: str


def good_data(result: Estimate) -> GoodData | None:
    if isinstance(reference := result.reference, pd.DataFrame):
        return GoodData(reference, None, title_of(reference))
    if reference is not None:
        settings = replace(reference.settings, run=None)
        return GoodData(result_rows(reference), settings, title_of(reference.table))
    if stretch := View.of(result).normal(result):
        rows = result_rows(result).loc[stretch[0] : stretch[1]]
        title = f"the stretch from {exact_span(*stretch, worded(result))}"
        return GoodData(rows, replace(result.settings, run=None), title)
    return None


def checked(good: GoodData, run: pd.DataFrame, tolerance: dict[str, float], **work: Any) -> Check:
    return Reference(good.table, good.settings).check(run, tolerance, LongWork(**work))


def with_check(result: Shown, check: Check) -> Shown:
    """For one that has been made already."""
    return result.of(result, _check=check)


def check_of(result: Estimate, good: GoodData, **work: Any) -> Check:
    known = vars(result).get("_check")
    return known or checked(good, result_rows(result), View.of(result).tolerance, **work)
