"""From a table to slices: the part of a fit that a new penalty, λ or β does not repeat."""

import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.data.prepare.lags import add_lags
from tvgl.data.prepare.moving_mean import remove_moving_mean
from tvgl.data.prepare.rows import prepare
from tvgl.data.slices import Slices, cut
from tvgl.engine.memory import require_memory


def slice_table(table: pd.DataFrame, settings: Settings) -> Slices:
    prepared = remove_moving_mean(prepare(table, settings.transform), settings.detrend)
    return cut(add_lags(prepared, settings.lags), settings.window, check_size=require_memory)
