"""See how the relationships in time series change, with the time-varying graphical lasso.

The names in `__all__` are the public interface. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tvgl.errors import Cancelled, ConvergenceWarning, InputError

if TYPE_CHECKING:
    from tvgl.api.fit import fit
    from tvgl.api.result import load
    from tvgl.data.examples import example
    from tvgl.data.reader import channels, read
    from tvgl.data.yahoo import yahoo
    from tvgl.engine.solve import solve
    from tvgl.streaming.stream import Stream

__version__ = "0.1.0"
__all__ = [
    "Cancelled",
    "ConvergenceWarning",
    "InputError",
    "Stream",
    "channels",
    "example",
    "fit",
    "load",
    "read",
    "solve",
    "yahoo",
]

# Imported on first use, so that a solver process does not pay for pandas.
_HOMES = {
    "Stream": "tvgl.streaming.stream",
    "channels": "tvgl.data.reader",
    "example": "tvgl.data.examples",
    "fit": "tvgl.api.fit",
    "load": "tvgl.api.result",
    "read": "tvgl.data.reader",
    "solve": "tvgl.engine.solve",
    "yahoo": "tvgl.data.yahoo",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tvgl' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
