"""The library's notes and errors as a page gives them: in its own terms, and by their weight."""

import re
from collections.abc import Iterable

from tvgl.analysis.settings import OPTIONS
from tvgl.models import MODELS

_LABELS = {name: option.label for name, option in OPTIONS.items()}
_KINDS = f"{_LABELS['kinds']}, under Preparation"
# The library names a keyword or a flag as the remedy, where a page has a control.
_REWORDINGS = {
    r'lay them end to end \(combine="stack".*?\)': "treat them as runs on the Data page",
    r"date order to \w+ \(date_order=.*?\)": "date order on the Data page",
    r" \((time_unit=|signals=|--time)[^()]*\)": " on the Data page",
    r"List them with tvgl inspect.*?--signals": "Choose some under Signals on the Data page",
    r"Give one with dbc= or --dbc, or drop it": "Drop one",
    r": dbc=\{BUS: FILE\}, --dbc BUS=FILE, or Buses": " under Buses",
    r"give no DBC to": "drop it without a DBC to",
    r"Name it \.tvgl, or use tvgl\.load": "Give it a name that ends in .tvgl",
    r"open it with xarray, and pass that to tvgl\.fit": "export its table as CSV",
    r'fit with model="markets"': f"choose {MODELS['markets'].title} as {_LABELS['model']}",
    r"say so in the setting kinds, as in XYZ=unmended": f"say so in {_KINDS}",
    r"set kinds to .*?=unmended": f"say so in {_KINDS}",
    r"give its kind in the setting kinds: [^.]*": f"use {_KINDS}",
    r"^kinds names": f"{_LABELS['kinds']} names",
    r"Give run to pick one": f"Pick one under {_LABELS['run']}",
    r"leave run out": f"set {_LABELS['run']} to All",
    r"Turn detrend off": f"Set {_LABELS['detrend']} to Keep",
    r"Give detrend as a number of rows": f"Set {_LABELS['detrend']} to Keep or Remove",
    r"set start and end": "set From and To on the Data page",
    r"\blags=(\d+)": r"a lag of \1",
    r"\bfactors=(\d+)": r"taking out \1 factors",
    r"With lam=0": "With λ = 0",
    r'or use "auto"': "or choose Automatic",
    r"^pair_weights\b": _LABELS["pair_weights"],
    **{f"the setting {name}\\b": label for name, label in _LABELS.items()},
}

_DOUBTS = (  # a guess that may well be wrong, and that only the user can settle
    r" are ambiguous| states no unit|state no time zone| looks like time|could not be read:"
    r"|may mislead|hold the same signals|could not be stored|does not suit|check that it is"
    r"|DBCs disagree|older, cached prices|damaged|is cut short[,;] (and|its)"
)
_CHANGES = (  # signals or values that the network lacks, or has otherwise than recorded
    r"^(Set aside|Kept out|In no network|Left out (as|columns that are|values that|channels|files))"
    r"|^Left out (arrays|.* marks?)\b|Only the first table|scaled back|counts? as missing"
    r"|is left as it is|near twin|At rest or stuck|^Running totals|^Interpolated|has no use for"
)


def reworded(text: str) -> str:
    new = text
    for pattern, words in _REWORDINGS.items():
        new = re.sub(pattern, words, new)
    return new if new[:9] == text[:9] else new[0].upper() + new[1:]


def by_weight(notes: Iterable[str], problems: Iterable[str] = ()) -> dict[str, list[str]]:
    """The `doubts`, the `changes` to what is analysed, and the `routine` rest, each reworded.

    Notes are stored as text, so their words are all there is to go by.
    """
    kinds: dict[str, list[str]] = {"doubts": [], "changes": [], "routine": []}
    for note in notes:
        if note in problems or re.search(_DOUBTS, note):
            kind = "doubts"
        else:
            kind = "changes" if re.search(_CHANGES, note) else "routine"
        kinds[kind].append(reworded(note))
    return kinds
