"""The Python lines, and the command, that reproduce an analysis."""

import csv
import io
import json
import keyword
import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any, Literal

import msgspec
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.data.runs import run_names
from tvgl.io.export import file_name
from tvgl.io.saved import SUFFIX
from tvgl.io.view import View

_LINE_LENGTH = 88
_SAVE_FIRST = "# The data is in the saved analysis: save that beside this script first."


class _Source(msgspec.Struct):
    """`attrs["source"]`: the call that gave a table, and the `attrs` that were set after it."""

    function: Literal["example", "read", "yahoo"]
    args: list[Any]
    keywords: dict[str, Any] = msgspec.field(default_factory=dict)
    attrs: list[str] = msgspec.field(default_factory=list)

    def line(self, name: str) -> str:
        return _call(f"{name} = tvgl.{self.function}", *map(_literal, self.args), **self.keywords)

    @property
    def files(self) -> list[str]:
        return [str(path) for arg in self.args for path in _several(arg) if self.function == "read"]


def python_lines(result: Estimate, folders: bool = True) -> str:
    """A script that leaves `table`, `result`, `shifts`, and whatever the result's view shows.

    Text from the data enters it only as string literals, never in a comment or a name.
    Without `folders`, files go by their names alone, which suits a script that is sent to others.
    """
    loaded, view = f"tvgl.load({_literal(file_name(result, SUFFIX))})", View.of(result)
    fit = _call("result = tvgl.fit", "table", **_deciding(result.settings))
    if result.method != "tvgl":  # A baseline, which `fit` would not give.
        lines = [_SAVE_FIRST, f"result = {loaded}", "table = result.table"]
    elif source := _source(result.table, folders):
        own = (f'table.attrs["{name}"] = {result.table.attrs.get(name)!r}' for name in source.attrs)
        lines = [source.line("table"), *own, fit]
    else:
        lines = [_SAVE_FIRST, f"table = {loaded}.table", fit]
    lines += ["shifts = result.shifts()", *_view_lines(result, view)]
    if normal := _normal_lines(result, loaded, folders):
        tolerance = [f"tolerance={view.tolerance!r}"] if view.tolerance else []
        lines += [*normal, _call("check = normal.check", "result.table", *tolerance)]
    return "\n".join(["import tvgl", "", *lines, ""])


def _view_lines(result: Estimate, view: View) -> list[str]:
    lines = []
    if "t" in view:
        t = view.cursor(result)
        lines.append(f"edges = result.edges({t})  # {result.times[t]}")
    if moment := view.moment(result):
        lines.append(f"precision = result.at({_time(moment.time)})  # between two slices")
    if periods := [f"({_time(start)}, {_time(end)})" for start, end in view.compared(result)]:
        of = {"of": "signals"} if view.get("of") == "signals" else {}
        lines.append(_call("comparison = result.compare", *periods, **of))
    if view.keys() & {"regime", "count", "names"} or view.get("panel") in ("regimes", "now"):
        lines.append(f"regimes = result.regimes({_literal(view.count)})")
    if regimes := view.numbers("regime"):
        runs = run_names(result.table) if len(regimes) == 1 else []
        chosen = [f", run={_literal(runs[n])}" for n in view.numbers("runs") if n < len(runs)]
        calls = [f"regimes.edges({k}{run})" for k in regimes for run in chosen or [""]]
        lines.append(f"regime_edges = [{', '.join(calls)}]")
    return lines


def _normal_lines(result: Estimate, loaded: str, folders: bool) -> list[str]:
    """Those that leave the fit of good data as `normal`, if there is any."""
    if isinstance(result.reference, Estimate):
        return [_SAVE_FIRST, f"normal = {loaded}.reference"]
    if result.reference is not None:
        source = _source(result.reference, folders)
        good = [source.line("good")] if source else [_SAVE_FIRST, f"good = {loaded}.reference"]
        return [*good, 'normal = tvgl.fit(good, model="auto")']
    if stretch := View.of(result).normal(result):
        rows = f"result.table.loc[{_time(stretch[0])} : {_time(stretch[1])}]"
        settings = replace(result.settings, run=None, refine=False)
        return [_call("normal = tvgl.fit", rows, **_deciding(settings))]
    return []


def command_line(result: Estimate) -> str:
    """The `tvgl report` that repeats it, quoted for a POSIX shell."""
    source, attrs = _source(result.table, folders=False), result.table.attrs
    from_saved = f"tvgl report {file_name(result, SUFFIX)} -o report.html"
    if result.method != "tvgl" or not source or not source.files:
        return f"# Save the analysis first.\n{from_saved}"
    # A name that begins with a dash would be taken for a flag.
    words, lines = [f"./{path}" if path.startswith("-") else path for path in source.files], []
    own = {name: attrs[name] for name in source.attrs if name != "labels" and attrs.get(name)}
    for name, value in (source.keywords | own).items():
        if name in ("groups", "marks") and not isinstance(value, str):
            value, rows = f"tvgl-{name}.csv", map(_csv_line, _annotation_rows(attrs, name))
            lines.append(f"printf '%s\\n' {shlex.join(rows)} > {value}")
        words += _reading_flags(name, value)
    for name, value in _deciding(result.settings).items():
        flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
        is_bare = isinstance(value, bool)
        words.append(flag if is_bare else f"{flag}={OPTIONS[name].type.text(value)}")
    good, view = _source(result.reference, folders=False), View.of(result)
    if references := good.files if good else []:
        words += [f"--reference={path}" for path in references]
        words += [f"--tolerance={name}={amount}" for name, amount in view.tolerance.items()]
    command = "check" if references else "report"
    lines.append(shlex.join(["tvgl", command, *words, "-o", "report.html"]))
    if view.keys() - {"tolerance"} or (result.reference is not None and not references):
        lines.append(f"# For this same view, save the analysis and run: {from_saved}")
    return "\n".join(lines)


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


def _source(table: Any, folders: bool) -> _Source | None:
    """None, unless this is a table whose source can be written as a call."""
    with suppress(KeyError, TypeError, ValueError, AttributeError, msgspec.ValidationError):
        text = json.dumps(table.attrs["source"], allow_nan=False)
        source = msgspec.convert(json.loads(text), _Source)
        source.attrs = [name for name in ("groups", "labels", "marks") if name in source.attrs]
        given = source.keywords
        if source.function == "read" and not folders:
            source.args = _bare(source.args)
            # Groups may be given as they are, and not as a file.
            files = ["marks", "dbc"] + ["groups"] * (not isinstance(given.get("groups"), dict))
            given |= {name: _bare(given[name]) for name in files if name in given}
        if all(name.isidentifier() and not keyword.iskeyword(name) for name in given):
            return source
    return None


def _bare(paths: Any) -> Any:
    """Without their folders. A Windows path knows both slashes."""
    if isinstance(paths, list):
        return list(map(_bare, paths))
    if isinstance(paths, dict):
        return {bus: _bare(own) for bus, own in paths.items()}
    return PureWindowsPath(paths).name if isinstance(paths, str) else paths


def _deciding(settings: Settings) -> dict[str, Any]:
    """The options to repeat. The criterion has done its work: λ and β are numbers by now."""
    return {
        name: value
        for name, value in vars(settings).items()
        if name in ("penalty", *OPENING)
        or (name != "criterion" and value != getattr(Settings, name))
    }


def _time(time: Any) -> str:
    return _literal(time.isoformat(" ") if isinstance(time, pd.Timestamp) else float(time))


def _literal(value: Any) -> str:
    text = repr(value)
    return f'"{text[1:-1]}"' if isinstance(value, str) and '"' not in value else text


def _call(head: str, /, *code: str, **values: Any) -> str:
    arguments = [*code, *(f"{name}={_literal(value)}" for name, value in values.items())]
    line = f"{head}({', '.join(arguments)})"
    if len(line) <= _LINE_LENGTH:
        return line
    return "".join([f"{head}(\n", *(f"    {argument},\n" for argument in arguments), ")"])
