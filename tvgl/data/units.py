"""What a signal's unit says of it. The unit is the file's own, or the brackets in its name."""

import re
from collections.abc import Mapping

_BRACKETS = re.compile(r"[(\[]([^()\[\]]{1,12})[)\]]")
# No total is kept in these: a rate, a share, a temperature, a pressure, a force or a voltage.
_INTENSIVE = re.compile(
    r".+/(s|sec|min|h|hr|m\^?[23²³])(\^?2|²|/s)?|kph|mph|kmh|rpm|[km]?hz|%.*|ppm|ppb|lux|db|ph"
    r"|(°|deg ?)?[cfk]|[hkm]?pa|m?bar|psi|k?n|n.?m|[km]?v|m?a|[km]?w",
    re.IGNORECASE,
)
_EXTENSIVE = re.compile(r"[kcm]?m|k?g|l|litres?|liters?|[km]?wh|deg|°|rad", re.IGNORECASE)


def unit_of(name: str, units: Mapping[str, str]) -> str:
    found = _BRACKETS.search(name)
    return (units.get(name) or (found[1] if found else "")).strip()


def is_intensive(unit: str) -> bool:
    return bool(_INTENSIVE.fullmatch(unit))


def is_physical(unit: str) -> bool:
    """Yields and returns come in per cent too, so that says nothing."""
    return not unit.startswith("%") and (is_intensive(unit) or bool(_EXTENSIVE.fullmatch(unit)))
