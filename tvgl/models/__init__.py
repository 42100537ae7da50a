"""From prepared rows to the rows that a network is fitted to, and the backdrop behind them."""

from tvgl.models.base import Model
from tvgl.models.markets.model import MARKETS
from tvgl.models.paper import PAPER
from tvgl.models.sensors.model import SENSORS

MODELS: dict[str, Model] = {"markets": MARKETS, "sensors": SENSORS, "paper": PAPER}
