"""From a table to slices: the part of a fit that a new penalty, λ or β does not repeat."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.data.backdrop import Backdrop, raise_to_floor
from tvgl.data.prepare.lags import add_lags
from tvgl.data.prepare.moving_mean import remove_moving_mean
from tvgl.data.prepare.rows import Prepared, prepare
from tvgl.data.runs import one_run
from tvgl.data.slices import Slices, cut
from tvgl.data.twins import twins_note
from tvgl.data.wording import listed
from tvgl.engine.memory import naming_the_remedy, require_memory
from tvgl.errors import InputError
from tvgl.models import MODELS
from tvgl.models.base import Choices
from tvgl.models.choice import choose_model
from tvgl.models.decomposition import Decomposition, FullDecomposition
from tvgl.models.sensors.levels import as_levels


@naming_the_remedy()
def slice_table(table: pd.DataFrame, settings: Settings) -> Slices:
    model, prepared = prepare_for_model(table, settings)
    parts = split(prepared, model, settings)
    rest = remove_moving_mean(require_network(parts).residuals, settings.detrend)
    rest = replace(rest, notes=[*rest.notes, *twins_note(rest.names, rest.values)])
    slices = cut(add_lags(rest, settings.lags), settings.window, check_size=require_memory)
    backdrop = _by_slice(parts, rest, slices.bounds)
    if slices.stored is not None:
        raise_to_floor(slices.stored, backdrop.floor)
    full = parts if isinstance(parts, FullDecomposition) else None
    return replace(slices, model=model, backdrop=backdrop, decomposition=full)


def split(prepared: Prepared, model: str, settings: Settings) -> Decomposition:
    kinds = dict(settings.kinds or ())
    if "kinds" in MODELS[model].choices and (unknown := kinds.keys() - set(prepared.names)):
        raise InputError(
            f"kinds names {listed(sorted(unknown), 4)}, which is not among the signals that vary. "
            f"Choose from: {listed(prepared.names)}."
        )
    return MODELS[model].split(prepared, Choices(settings.factors, kinds))


def require_network(parts: Decomposition) -> Decomposition:
    if len(parts.residuals.names) < 2:
        reasons = (
            note for note in parts.readings.notes if re.match("Set aside|Kept out|To ov", note)
        )
        raise InputError(" ".join(["Fewer than two signals are left for a network.", *reasons]))
    return parts


def full_decomposition(
    table: pd.DataFrame, settings: Settings, known: object = None
) -> FullDecomposition:
    """What findings are read from: the fit's own, `known`, wherever that will do.

    The paper's model takes nothing out, so the data then decide as for "auto". Ranks have no units
    to speak in.
    """
    if settings.transform == "rank-gaussian":
        settings = replace(settings, transform="auto")
    elif isinstance(known, FullDecomposition):
        return known
    if settings.model == "paper":
        # A result does not say whether its transform was asked for.
        chosen = settings.transform == "log-return" and prepare(table).transform == "log-return"
        settings = replace(
            settings, model="auto", transform="auto" if chosen else settings.transform
        )
    model, prepared = prepare_for_model(table, settings)
    try:
        parts = split(prepared, "sensors" if model == "paper" else model, settings)
    except InputError:  # The fit stands, so these are choices that its own model had no use for.
        parts = split(prepared, "sensors", Settings())
    assert isinstance(parts, FullDecomposition)
    return parts


def as_chosen(settings: Settings, slices: Slices) -> Settings:
    """With what slicing decided in place of "auto"."""
    settings = replace(
        settings, window=slices.window, transform=slices.transform, model=slices.model
    )
    if slices.backdrop and "factors" in MODELS[slices.model].choices:
        return replace(settings, factors=slices.backdrop.loadings.shape[2])
    return settings


def prepare_for_model(
    table: pd.DataFrame, settings: Settings, mend: bool = True
) -> tuple[str, Prepared]:
    """The model, with "auto" decided, and the rows as it takes them."""

    def recipe(model: str) -> tuple[str, bool]:
        transform = MODELS[model].transform if settings.transform == "auto" else settings.transform
        return transform, mend and MODELS[model].mends

    table, model, notes = one_run(table, settings.run), settings.model, []
    trusted = [name for name, kind in dict(settings.kinds or ()).items() if kind == "unmended"]
    first = (settings.transform, mend) if model == "auto" else recipe(model)
    prepared = prepare(table, *first, trusted)
    if model == "auto":
        model, reason = choose_model(prepared)
        notes.append(f"Chose the model {model}, because {reason}.")
        # Rows that were left as they were recorded are the same under every recipe.
        if recipe(model) != first and set(prepared.steps) != {"none"}:
            prepared = prepare(table, *recipe(model), trusted)
    elif model == "paper" and (better := choose_model(prepared)).model != model:
        notes.append(
            f"The paper's model may mislead here: {better.reason}, so its edges may show "
            f"{MODELS[better.model].takes_out}. The model {better.model} takes that out."
        )
        if better.model == "sensors":
            searched = as_levels(prepared, dict(settings.kinds or ())).rows.names
            if aside := [name for name in prepared.names if name not in searched]:
                notes.append(
                    "Events are not looked for in what behaves as a clock or as the total of "
                    f"another signal: {listed(aside, 20)}. Under the model sensors, the setting "
                    "kinds overrules that."
                )
    for name in sorted({name for each in MODELS.values() for name in each.choices}):
        if name not in MODELS[model].choices and getattr(settings, name) != getattr(Settings, name):
            notes.append(f"The model {model} has no use for the setting {name}.")
    return model, replace(prepared, notes=[*prepared.notes, *notes])


def described_rows(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The rows whose covariance `Estimate.covariance` gives, in their own units."""
    model, prepared = prepare_for_model(table, settings)
    parts = split(prepared, model, settings)
    # Scale and factors are put back. A sensor's own past is not.
    rows = remove_moving_mean(
        parts.residuals if parts.scale is None else parts.readings, settings.detrend
    )
    return pd.DataFrame(rows.in_own_units, rows.index, rows.names)


def scales_alone(table: pd.DataFrame, slices: Slices, settings: Settings) -> Backdrop:
    """The backdrop of slices that were cut under the paper's model, and stored without it."""
    rest = remove_moving_mean(prepare(table, settings.transform), settings.detrend)
    signals = slices.names[: len(slices.names) // (settings.lags + 1)]
    scale = pd.Series(rest.scale, rest.names).reindex(signals).to_numpy()
    stored = replace(rest, names=signals, scale=scale)
    return _by_slice(Decomposition(stored, stored), stored, slices.bounds)


def _by_slice(parts: Decomposition, rest: Prepared, bounds: np.ndarray) -> Backdrop:
    """`rest` is that of `parts`, after a moving mean has perhaps rescaled or dropped signals."""
    signals, starts, counts = len(parts.residuals.names), bounds[:-1], np.diff(bounds)[:, None]
    scale, loadings = np.ones((len(starts), signals)), np.zeros((len(starts), signals, 0))
    resting = np.zeros(scale.shape, dtype=bool)
    if parts.scale is not None:
        scale = np.sqrt(np.add.reduceat(parts.scale**2, starts) / counts)
    if parts.loadings is not None and parts.loadings.size:
        # The mean of a loading that swells within a slice would understate its variance.
        size = np.sqrt(np.add.reduceat(parts.loadings**2, starts) / counts[:, :, None])
        loadings = np.copysign(size, np.add.reduceat(parts.loadings, starts))
    if parts.resting is not None:
        resting = np.logical_and.reduceat(parts.resting, starts)
    kept = np.isin(parts.residuals.names, rest.names)
    return Backdrop(
        scale[:, kept] * rest.scale,
        (loadings * parts.residuals.scale[:, None])[:, kept],
        np.zeros(len(rest.names)) if parts.floor is None else parts.floor[kept],
        resting[:, kept],
    )
