"""See how the relationships in time series change, with the time-varying graphical lasso.

The names in `__all__` are the public interface. So is `tvgl.estimator`, which needs scikit-learn.
Every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tvgl.errors import Cancelled, ConvergenceWarning, InputError

if TYPE_CHECKING:
    from tvgl.analysis.settings import Settings as Settings
    from tvgl.analysis.tuning.choose import Selection as Selection
    from tvgl.api.fit import fit as fit
    from tvgl.api.result import Result as Result
    from tvgl.api.result import load as load
    from tvgl.dashboard.show import Dashboard as Dashboard
    from tvgl.dashboard.show import show as show
    from tvgl.data.examples import example as example
    from tvgl.data.reader import channels as channels
    from tvgl.data.reader import read as read
    from tvgl.data.yahoo import yahoo as yahoo
    from tvgl.engine.solution import Solution as Solution
    from tvgl.engine.solve import solve as solve
    from tvgl.streaming.alerts import Alert as Alert
    from tvgl.streaming.stream import Stream as Stream

__version__ = "0.1.0"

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
__all__ = ["Cancelled", "ConvergenceWarning", "InputError", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tvgl' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
