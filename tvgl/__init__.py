"""See how the relationships in time series change, with the time-varying graphical lasso.

The names in `__all__` are the public interface. So is `tvgl.estimator`, which needs scikit-learn.
Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tvgl.errors import Cancelled, ConvergenceWarning, InputError

if TYPE_CHECKING:
    from tvgl.analysis.settings import Settings
    from tvgl.analysis.tuning.choose import Selection
    from tvgl.api.fit import fit
    from tvgl.api.result import Result, load
    from tvgl.dashboard.show import Dashboard, show
    from tvgl.data.examples import example
    from tvgl.data.reader import channels, read
    from tvgl.data.yahoo import yahoo
    from tvgl.engine.solution import Solution
    from tvgl.engine.solve import solve
    from tvgl.streaming.alerts import Alert
    from tvgl.streaming.stream import Stream

__version__ = "0.1.0"
__all__ = [
    "Alert",
    "Cancelled",
    "ConvergenceWarning",
    "Dashboard",
    "InputError",
    "Result",
    "Selection",
    "Settings",
    "Solution",
    "Stream",
    "channels",
    "example",
    "fit",
    "load",
    "read",
    "show",
    "solve",
    "yahoo",
]

# Imported on first use, so that a solver process does not pay for pandas.
_HOMES = {
    "Alert": "tvgl.streaming.alerts",
    "Dashboard": "tvgl.dashboard.show",
    "Result": "tvgl.api.result",
    "Selection": "tvgl.analysis.tuning.choose",
    "Settings": "tvgl.analysis.settings",
    "Solution": "tvgl.engine.solution",
    "Stream": "tvgl.streaming.stream",
    "channels": "tvgl.data.reader",
    "example": "tvgl.data.examples",
    "fit": "tvgl.api.fit",
    "load": "tvgl.api.result",
    "read": "tvgl.data.reader",
    "show": "tvgl.dashboard.show",
    "solve": "tvgl.engine.solve",
    "yahoo": "tvgl.data.yahoo",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tvgl' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
