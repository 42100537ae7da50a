"""The Python lines, and the command, that reproduce an analysis."""

import csv
import io
import json
import keyword
import shlex
from pathlib import PureWindowsPath
from typing import Any

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.io.export import file_name
from tvgl.io.saved import SUFFIX

_LOADERS = ("example", "read", "yahoo")
_LINE_LENGTH = 88
_SAVE_FIRST = "# The data is in the saved analysis: save that beside this script first."


def python_lines(result: Estimate, t: int | None = None, folders: bool = True) -> str:
    """A script that leaves `table`, `result`, `shifts` and, given a slice `t`, `edges`.

    Text from the data enters it only as string literals, never in a comment or a name.
    Without `folders`, files go by their names alone, which suits a script that is sent to others.
    """
    lines = ["import tvgl", ""]
    if result.method == "tvgl":
        lines += [*_table_lines(result, folders), _fit_line(result.settings)]
    else:  # A baseline, which `fit` would not give.
        lines += [_SAVE_FIRST, f"result = {_load_call(result)}", "table = result.table"]
    lines.append("shifts = result.shifts()")
    if t is not None:
        lines.append(f"edges = result.edges({int(t)})  # {result.times[int(t)]}")
    return "\n".join(lines) + "\n"


def command_line(result: Estimate) -> str:
    """The `tvgl report` that repeats it, quoted for a POSIX shell."""
    source = _source(result, folders=False) if result.method == "tvgl" else None
    if not source or source["function"] != "read" or not _has_flags(source["keywords"]):
        return f"# Save the analysis first.\ntvgl report {file_name(result, SUFFIX)} -o report.html"
    words = [str(path) for arg in source["args"] for path in _several(arg)]
    for name, value in source["keywords"].items():
        words += _reading_flags(name, value)
    for name, value in _deciding(result.settings).items():
        flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
        is_bare = isinstance(value, bool)
        words.append(flag if is_bare else f"{flag}={OPTIONS[name].type.text(value)}")
    return shlex.join(["tvgl", "report", *words, "-o", "report.html"])


def _several(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _has_flags(keywords: dict[str, Any]) -> bool:
    return all(isinstance(keywords.get(name, ""), str) for name in ("groups", "marks"))


def _reading_flags(name: str, value: Any) -> list[str]:
    flag, values = f"--{name.replace('_', '-')}", _several(value)
    if value is False:
        return ["--no-time" if name == "time" else "--wide"]
    if isinstance(value, dict):  # databases by bus
        values = [f"{bus}={path}" for bus, paths in value.items() for path in _several(paths)]
    if name in ("signals", "missing"):
        csv.writer(line := io.StringIO(), lineterminator="").writerow(values)
        values = [line.getvalue() or "none"]
    return [f"{flag}={each}" for each in values]


def _source(result: Estimate, folders: bool) -> dict[str, Any] | None:
    """From `attrs["source"]`: the `function` of tvgl, `args` and `keywords` that gave the table."""
    try:
        source = json.loads(json.dumps(result.table.attrs["source"], allow_nan=False))
        _keywords(source.setdefault("keywords", {}))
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
    if source := _source(result, folders):
        arguments = [*map(_literal, source["args"]), *_keywords(source["keywords"])]
        return [_call(f"table = tvgl.{source['function']}", arguments)]
    return [_SAVE_FIRST, f"table = {_load_call(result)}.table"]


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
