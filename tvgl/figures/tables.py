"""Findings, settings and notes as plain HTML, for the reports and for notebooks."""

from collections.abc import Iterable
from html import escape

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import OPTIONS
from tvgl.figures.findings import Row


def findings_table(rows: list[Row], most: int) -> str:
    cells = [
        (r["when"], "trend" if r["shape"] == "trend" else r["type"], r["text"], r["weight"])
        for r in rows[:most]
    ]
    listed = table(cells, ("When", "Type", "What happened", "Chance"))
    rest = paragraph(more(len(rows) - most, "smaller or less sure"))
    return listed + rest if rows else paragraph("No change passes the test.")


def shocks_table(rows: list[Row], most: int) -> str:
    cells = [(row["when"], row["text"], row["weight"]) for row in rows[:most]]
    listed = table(cells, ("When", "Shock", "Size"))
    rest = paragraph(more(len(rows) - most), *dict.fromkeys(row["burst"] for row in rows[:most]))
    return listed + rest if rows else paragraph("No signal made a sudden move.")


def settings_table(result: Estimate) -> str:
    """Every option that has a value, in the words of the dashboard's form."""
    rows = [] if result.method == "tvgl" else [("Baseline", result.method)]
    for name, option in OPTIONS.items():
        value = getattr(result.settings, name)
        text = f"{value:.4g}" if isinstance(value, float) else option.type.text(value)
        if text and option.section and not (option.when and text == "auto"):
            words = option.type.offered(value) or {"true": "On", "false": "Off"}
            rows.append((option.label, words.get(text, text)))
    state = "Converged" if result.solution.converged else "Stopped early"
    return table([*rows, ("Solver", f"{state}; duality gap {result.solution.gap:.1e}")])


def table(rows: Iterable[Iterable[str]], headings: Iterable[str] = ()) -> str:
    """Nothing, if there is no row."""

    def line(tag: str, cells: Iterable[str]) -> str:
        inside = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inside)}</tr>"

    head = f"<thead>{line('th', headings)}</thead>" if headings else ""
    body = "".join(line("td", row) for row in rows)
    return body and f'<table class="table">{head}<tbody>{body}</tbody></table>'


def more(count: int, which: str = "smaller") -> str:
    """What is said of the rows that a table leaves out."""
    return f"And {count:,} {which}." if count > 0 else ""


def paragraph(*sentences: str) -> str:
    words = " ".join(filter(None, sentences))
    return words and f"<p>{escape(words)}</p>"


def text_list(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"
