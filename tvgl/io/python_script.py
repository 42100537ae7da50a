"""The Python lines that reproduce an analysis."""

import json
import keyword
from dataclasses import asdict
from typing import Any

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import Settings
from tvgl.io.export import file_name
from tvgl.io.saved import SUFFIX

_LOADERS = ("example", "read", "yahoo")
_LINE_LENGTH = 88
_SAVE_FIRST = "# The data is in the saved analysis: save that beside this script first."


def python_lines(result: Estimate, t: int | None = None) -> str:
    """A script that leaves `table`, `result`, `shifts` and, given a slice `t`, `edges`.

    Text from the data enters it only as string literals, never in a comment or a name.
    """
    lines = ["import tvgl", ""]
    if result.method == "tvgl":
        lines += [*_table_lines(result), _fit_line(result.settings)]
    else:  # A baseline, which `fit` would not give.
        lines += [_SAVE_FIRST, f"result = {_load_call(result)}", "table = result.table"]
    lines.append("shifts = result.shifts()")
    if t is not None:
        lines.append(f"edges = result.edges({int(t)})  # {result.times[int(t)]}")
    return "\n".join(lines) + "\n"


def _table_lines(result: Estimate) -> list[str]:
    """From `attrs["source"]`: the `function` of tvgl, `args` and `keywords` that gave the table."""
    try:
        source = json.loads(json.dumps(result.table.attrs["source"], allow_nan=False))
        if source["function"] in _LOADERS:
            arguments = [*map(_literal, source["args"]), *_keywords(source.get("keywords", {}))]
            return [_call(f"table = tvgl.{source['function']}", arguments)]
    except (KeyError, TypeError, ValueError, AttributeError):
        pass
    return [_SAVE_FIRST, f"table = {_load_call(result)}.table"]


def _load_call(result: Estimate) -> str:
    return f"tvgl.load({_literal(file_name(result, SUFFIX))})"


def _fit_line(settings: Settings) -> str:
    defaults = asdict(Settings())
    # The criterion has done its work: λ and β are numbers by now.
    keywords = {
        name: value
        for name, value in asdict(settings).items()
        if name == "penalty" or (name != "criterion" and value != defaults[name])
    }
    return _call("result = tvgl.fit", ["table", *_keywords(keywords)])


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
