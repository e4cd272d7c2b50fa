"""Puts a benchmark's tables and plots into the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"

matplotlib.rcParams.update({"font.size": 9, "figure.constrained_layout.use": True, "legend.frameon": False})


def write_table(page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a table, and puts it in the page between `<!-- name -->` and `<!-- end -->`."""
    lines = [header, ["---"] * len(header), *rows]
    table = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
    print(table, flush=True)
    file = DOCS / page
    pattern = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
    text, count = re.subn(pattern, lambda found: found[1] + table + found[2], file.read_text("utf-8"), flags=re.DOTALL)
    if count != 1:
        raise ValueError(f"{file} has no single place for the table {name}")
    file.write_text(text, "utf-8")


def write_plot(figure: Figure, name: str) -> None:
    figure.savefig(DOCS / "images" / name, dpi=100, metadata={"Software": None})
