"""The Python lines, and the command, that reproduce an analysis."""

import csv
import io
import json
import keyword
import shlex
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.data.runs import run_names
from tvgl.figures.periods import period_ends
from tvgl.io.export import file_name
from tvgl.io.saved import SUFFIX
from tvgl.io.view import View

_LOADERS = ("example", "read", "yahoo")
_LINE_LENGTH = 88
_SAVE_FIRST = "# The data is in the saved analysis: save that beside this script first."


def python_lines(result: Estimate, folders: bool = True) -> str:
    """A script that leaves `table`, `result`, `shifts`, and whatever the result's view shows.

    Text from the data enters it only as string literals, never in a comment or a name.
    Without `folders`, files go by their names alone, which suits a script that is sent to others.
    """
    lines = ["import tvgl", ""]
    if result.method == "tvgl":
        lines += [*_table_lines(result, folders), _fit_line(result.settings)]
    else:  # A baseline, which `fit` would not give.
        lines += [_SAVE_FIRST, f"result = {_load_call(result)}", "table = result.table"]
    lines += ["shifts = result.shifts()", *_view_lines(result, View.of(result))]
    lines += _check_lines(result, folders)
    return "\n".join(lines) + "\n"


def _view_lines(result: Estimate, view: View) -> list[str]:
    lines = []
    if "t" in view:
        t = view.cursor(result)
        lines.append(f"edges = result.edges({t})  # {result.times[t]}")
    if moment := view.moment(result):
        lines.append(f"precision = result.at({_time(moment.time)})  # between two slices")
    if view.periods:
        ends = period_ends(result, view.periods)
        periods = [f"({_time(start)}, {_time(end)})" for start, end in ends]
        of = ['of="signals"'] * (view.get("of") == "signals")
        lines.append(_call("comparison = result.compare", periods + of))
    if view.keys() & {"regime", "count", "names"} or view.get("panel") in ("regimes", "now"):
        lines.append(f"regimes = result.regimes({_literal(view.count)})")
        runs = run_names(result.table) if len(view.numbers("regime")) == 1 else []
        chosen = [f", run={_literal(runs[n])}" for n in view.numbers("runs") if n < len(runs)]
        calls = [
            f"regimes.edges({k}{run})" for k in view.numbers("regime") for run in chosen or [""]
        ]
        lines += [f"regime_edges = [{', '.join(calls)}]"] * bool(calls)
    return lines


def _check_lines(result: Estimate, folders: bool) -> list[str]:
    reference, saved = result.reference, f"{_load_call(result)}.reference"
    if isinstance(reference, Estimate):
        lines = [_SAVE_FIRST, f"normal = {saved}"]
    elif reference is not None:
        lines = [_SAVE_FIRST, f"good = {saved}"]
        if source := _source(reference, folders):
            lines = [_loading("good", source)]
        lines.append('normal = tvgl.fit(good, model="auto")')
    elif spans := View.of(result).spans("normal")[:1]:
        ((start, end),) = period_ends(result, spans)
        rows = f"result.table.loc[{_time(start)} : {_time(end)}]"
        keywords = _keywords(_deciding(replace(result.settings, run=None, refine=False)))
        lines = [_call("normal = tvgl.fit", [rows, *keywords])]
    else:
        return []
    tolerance = [f"tolerance={amounts!r}" for amounts in [View.of(result).tolerance] if amounts]
    return [*lines, _call("check = normal.check", ["result.table", *tolerance])]


def _time(time: Any) -> str:
    return _literal(time.isoformat(" ") if isinstance(time, pd.Timestamp) else float(time))


def command_line(result: Estimate) -> str:
    """The `tvgl report` that repeats it, quoted for a POSIX shell."""
    source = _source(result.table, folders=False) if result.method == "tvgl" else None
    from_saved = f"tvgl report {file_name(result, SUFFIX)} -o report.html"
    if not source or source["function"] != "read":
        return f"# Save the analysis first.\n{from_saved}"
    paths = [str(path) for arg in source["args"] for path in _several(arg)]
    # A name that begins with a dash would be taken for a flag.
    words, lines = [f"./{path}" if path.startswith("-") else path for path in paths], []
    own = _own_attrs(result, source)
    keywords = source["keywords"] | {k: v for k, v in own.items() if v and k != "labels"}
    for name, value in keywords.items():
        if name in ("groups", "marks") and not isinstance(value, str):
            value = f"tvgl-{name}.csv"
            rows = map(_csv_line, _annotation_rows(result.table.attrs, name))
            lines.append(f"printf '%s\\n' {shlex.join(rows)} > {value}")
        words += _reading_flags(name, value)
    for name, value in _deciding(result.settings).items():
        flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
        is_bare = isinstance(value, bool)
        words.append(flag if is_bare else f"{flag}={OPTIONS[name].type.text(value)}")
    good = _check_flags(result)
    lines.append(
        shlex.join(["tvgl", "check" if good else "report", *words, *good, "-o", "report.html"])
    )
    if View.of(result).keys() - {"tolerance"} or (result.reference is not None and not good):
        lines.append(f"# For this same view, save the analysis and run: {from_saved}")
    return "\n".join(lines)


def _check_flags(result: Estimate) -> list[str]:
    """Nothing, unless the reference was read from files."""
    good = result.reference
    source = _source(good, folders=False) if isinstance(good, pd.DataFrame) else None
    if not source or source["function"] != "read":
        return []
    flags = [f"--reference={path}" for arg in source["args"] for path in _several(arg)]
    return flags + [f"--tolerance={k}={v}" for k, v in View.of(result).tolerance.items()]


def _own_attrs(result: Estimate, source: dict[str, Any]) -> dict[str, Any]:
    """The marks and groups that were given after the table was loaded."""
    names = [name for name in ("groups", "labels", "marks") if name in source["attrs"]]
    return {name: result.table.attrs.get(name) for name in names}


def _annotation_rows(attrs: dict[Any, Any], name: str) -> list[list[Any]]:
    if name == "marks":
        marks = [[m["time"], m.get("end", ""), m["label"]] for m in attrs.get("marks", [])]
        return [["time", "end", "label"], *marks]
    labels, groups = attrs.get("labels", {}), attrs.get("groups", {})
    return [["signal", "group", "name"], *([s, g, labels.get(s, "")] for s, g in groups.items())]


def _csv_line(cells: list[Any]) -> str:
    csv.writer(line := io.StringIO(), lineterminator="").writerow(cells)
    return line.getvalue()


def _several(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _reading_flags(name: str, value: Any) -> list[str]:
    flag, values = f"--{name.replace('_', '-')}", _several(value)
    if value is False:
        return ["--no-time" if name == "time" else "--wide"]
    if isinstance(value, dict):  # databases by bus
        values = [f"{bus}={path}" for bus, paths in value.items() for path in _several(paths)]
    if name in ("signals", "missing"):
        values = [_csv_line(values) or "none"]
    return [f"{flag}={each}" for each in values]


def _source(table: pd.DataFrame, folders: bool) -> dict[str, Any] | None:
    """From `attrs["source"]`: the `function` of tvgl, `args` and `keywords` that gave the table."""
    try:
        source = json.loads(json.dumps(table.attrs["source"], allow_nan=False))
        _keywords(source.setdefault("keywords", {}))
        source["attrs"] = list(source.get("attrs", ()))
        if source["function"] == "read" and not folders:
            source["args"] = _bare(source["args"])
            files = source["keywords"].keys() & {"groups", "marks", "dbc"}
            if isinstance(source["keywords"].get("groups"), dict):  # no file, but the groups
                files.remove("groups")
            source["keywords"] |= {name: _bare(source["keywords"][name]) for name in files}
        return source if source["function"] in _LOADERS and type(source["args"]) is list else None
    except (KeyError, TypeError, ValueError, AttributeError):
        return None


def _bare(paths: Any) -> Any:
    if isinstance(paths, list):
        return list(map(_bare, paths))
    if isinstance(paths, dict):
        return {bus: _bare(own) for bus, own in paths.items()}
    return (
        PureWindowsPath(paths).name if isinstance(paths, str) else paths
    )  # It knows both slashes.


def _table_lines(result: Estimate, folders: bool) -> list[str]:
    if source := _source(result.table, folders):
        own = _own_attrs(result, source).items()
        attrs = [f'table.attrs["{name}"] = {value!r}' for name, value in own]
        return [_loading("table", source), *attrs]
    return [_SAVE_FIRST, f"table = {_load_call(result)}.table"]


def _loading(name: str, source: dict[str, Any]) -> str:
    arguments = [*map(_literal, source["args"]), *_keywords(source["keywords"])]
    return _call(f"{name} = tvgl.{source['function']}", arguments)


def _load_call(result: Estimate) -> str:
    return f"tvgl.load({_literal(file_name(result, SUFFIX))})"


def _fit_line(settings: Settings) -> str:
    return _call("result = tvgl.fit", ["table", *_keywords(_deciding(settings))])


def _deciding(settings: Settings) -> dict[str, Any]:
    """The options to repeat. The criterion has done its work: λ and β are numbers by now."""
    return {
        name: value
        for name, value in vars(settings).items()
        if name in ("penalty", *OPENING)
        or (name != "criterion" and value != getattr(Settings, name))
    }


def _keywords(keywords: dict[str, Any]) -> list[str]:
    if not all(name.isidentifier() and not keyword.iskeyword(name) for name in keywords):
        raise ValueError("Not a keyword argument.")
    return [f"{name}={_literal(value)}" for name, value in keywords.items()]


def _literal(value: Any) -> str:
    text = repr(value)
    return f'"{text[1:-1]}"' if isinstance(value, str) and '"' not in value else text


def _call(head: str, arguments: list[str]) -> str:
    line = f"{head}({', '.join(arguments)})"
    if len(line) <= _LINE_LENGTH:
        return line
    return "".join([f"{head}(\n", *(f"    {argument},\n" for argument in arguments), ")"])
