"""The report's section on what the view sets side by side: two periods, regimes or runs."""

from contextlib import suppress
from html import escape

from tvgl.analysis.estimate import Estimate
from tvgl.errors import InputError
from tvgl.figures.findings import Row, chance
from tvgl.figures.periods import networks_of, period_differences
from tvgl.figures.regimes.cards import network_svg
from tvgl.figures.regimes.shown import ShownRegimes, pooled
from tvgl.figures.tables import table
from tvgl.io.report.template import section
from tvgl.io.view import View

_LISTED_ROWS = 20


def comparison_of(result: Estimate, view: View, regimes: ShownRegimes | None) -> Row | None:
    """With `labels` and `frames`, and of two sides what differs. One run stands by itself."""
    with suppress(InputError):  # The page that the view came from has refused it too.
        if regimes and (len(regimes.sides) == 2 or any(run for _, run in regimes.sides)):
            return pooled(regimes.found, regimes.sides, result.signals) | {"labels": regimes.labels}
        if ends := view.compared(result):
            found = period_differences(result.decomposition, ends, result.signals)
            return found | networks_of(result, ends)
    return None


def comparison_section(compared: Row, nodes: list[Row], of_signals: bool) -> str:
    networks = (network_svg(frame, nodes, is_large=True) for frame in compared["frames"])
    sides = "".join(
        f"<figure><figcaption>{escape(label)}</figcaption>{network}</figure>"
        for label, network in zip(compared["labels"], networks, strict=True)
    )
    sides = f'<div class="sides">{sides}</div>'
    if "sentence" not in compared:
        return section("comparison", "One run’s network", sides)
    listed = _signals(compared["signals"]) if of_signals else _pairs(compared["edges"], nodes)
    return section("comparison", "Comparison", f"<p>{compared['sentence']}</p>", sides, listed)


def _pairs(pairs: list[Row], nodes: list[Row]) -> str:
    cells = []
    for pair in pairs[:_LISTED_ROWS]:
        cells.append(row := [" – ".join(nodes[pair[end]]["name"] for end in ("source", "target"))])
        for of in ("", "raw_"):
            words = f"{pair[f'{of}before']:+z.2f} → {pair[f'{of}after']:+z.2f}"
            row += [words.replace("-", "−"), chance(pair[f"{of}p_value"])]
    return table(cells, ("Pair", "Net correlation", "Chance", "Plain", "Chance"))


def _signals(signals: list[Row]) -> str:
    cells = [
        (each["signal"], each["measure"], *each["amounts"], chance(each["p_value"]))
        for each in signals[:_LISTED_ROWS]
    ]
    return table(cells, ("Signal", "Measure", "First", "Second", "Chance"))
