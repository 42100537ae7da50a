"""What is said about a result: its shifts, its settings, and what to try next."""

from typing import Any

import numpy as np

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.networks import partial_correlation
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts.edge_changes import describe_kind
from tvgl.data.prepare.transforms import TRANSFORMS
from tvgl.data.windows import describe_window
from tvgl.data.wording import counted
from tvgl.engine.penalties import PENALTIES
from tvgl.figures.elements import shown_evidence
from tvgl.models import MODELS

_LISTED_SHIFTS, _TRIED_SLICES = 100, 50


def shift_list(result: Estimate) -> list[dict[str, Any]]:
    rows, switches = [], switch_slices(result)
    for shift in result.shifts().head(_LISTED_SHIFTS).to_dict("records"):
        t, kind = shift["slice"], describe_kind(shift["kind"], shift["node"])
        extent = {name: shift[name] for name in ("before", "after", "size")}
        rows.append(extent | {"t": t, "kind": kind, "isSwitch": t in switches})
    return rows


def switch_slices(result: Estimate) -> set[int]:
    """Those at which a change of regime guided the fit."""
    evidence = shown_evidence(result)
    if evidence is None or evidence.regimes is None:
        return set()
    whole = (cut for cut in evidence.cuts if len(cut.columns) == len(result.names))
    return {cut.slice for cut in whole if cut.is_structural and not cut.pair}


def richest_slice(result: Estimate) -> int:
    """One whose edges are many and strong, to open at where no one time stands out."""
    tried = np.unique(np.linspace(0, len(result.times) - 1, _TRIED_SLICES).astype(int))
    return int(max(tried, key=lambda t: np.abs(partial_correlation(result.matrices[t])).sum()))


def caption(result: Estimate) -> str:
    """The settings in a line, for exported pictures."""
    settings = result.settings
    parts = [
        f"Model: {result.slices.model}",
        f"penalty: {PENALTIES[settings.penalty].title.lower()} ({settings.penalty})",
        f"λ = {settings.lam:g}",
        f"β = {settings.beta:g}",
        f"window: {describe_window(settings.window)}",
        "guided by evidence" if settings.refine else "",
        preparation(settings),
    ]
    return " · ".join(filter(None, parts))


def preparation(settings: Settings) -> str:
    """What is done to the signals beyond the defaults."""
    parts = [
        "" if settings.transform in ("auto", "none") else TRANSFORMS[settings.transform].lower(),
        "moving mean removed" if settings.detrend else "",
        counted(settings.lags, "lag") if settings.lags else "",
        counted(int(settings.factors), "factor") if settings.factors != "auto" else "",
        f"{counted(len(settings.kinds), 'kind')} of signal given" if settings.kinds else "",
        f"{counted(len(weights), 'pair')} weighted" if (weights := settings.pair_weights) else "",
        f"run {settings.run}" if settings.run else "",
    ]
    return ", ".join(filter(None, parts))


def advice(result: Estimate) -> str:
    """Which slider to move, if the result shows nothing."""
    if not result.edge_counts.any():
        return f"{_why_empty(result)} Move λ to the left to let weaker edges in."
    if len(result.times) == 1:
        return "There is only one slice, so nothing can change. Choose a shorter window."
    if not result.deviation.any():
        if result.settings.refine:
            return "No change of network has enough evidence. Move β to the left for weaker ones."
        return "The network is constant over time. Move β to the left to let it change."
    if not result.solution.converged:
        return "The solver stopped short of the exact answer. Move λ to the right to help it."
    return ""


def _why_empty(result: Estimate) -> str:
    evidence = shown_evidence(result)
    if evidence is None or evidence.strengths.max() >= 1:
        return f"The network is empty: λ = {result.settings.lam:g} outweighs every edge."
    taken = MODELS[result.slices.model].takes_out
    net = f", net of {taken}" if taken else ""
    best, rows = int(evidence.strengths.argmax()), counted(len(result.slices.rows), "row")
    return (
        f"No edge has enough evidence: in {rows}{net}, the clearest partial correlation is "
        f"{abs(np.tanh(evidence.z[best])):.2f}, which chance could give."
    )
