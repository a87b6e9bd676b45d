"""Tables, as Markdown for people and as CSV for programs."""

import csv
import math
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    """A measured number with its printed form. The CSV gets the number, in full."""

    value: float
    text: str

    def __str__(self) -> str:
        return "–" if math.isnan(self.value) else self.text

    def at_least(self, is_bound: bool) -> "Figure":
        """Marks a figure that is only a lower bound, because a time limit cut its run."""
        return Figure(self.value, f"> {self.text}") if is_bound else self


Cell = str | Figure


def number(value: float, unit: str = "", digits: int = 3) -> Figure:
    rounded = float(f"{value:.{digits}g}")
    return Figure(value, (f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:g}") + unit)


def count(value: float) -> Figure:
    return Figure(value, f"{value:,.0f}")


def seconds(value: float) -> Figure:
    return Figure(value, number(1000 * value, " ms").text) if value < 1 else number(value, " s")


def megabytes(size: float) -> Figure:
    return Figure(size, number(size / 1e6, " MB").text)


@dataclass
class Table:
    name: str
    title: str
    note: str
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]] = field(default_factory=list)
    in_report: bool = True

    def add(self, *cells: Cell) -> None:
        assert len(cells) == len(self.columns)
        self.rows.append(cells)

    def markdown(self) -> str:
        rows = [self.columns, ("---",) * len(self.columns), *self.rows]
        lines = "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)
        return f"### {self.title}\n\n{self.note}\n\n{lines}"

    def save(self, folder: Path) -> None:
        (folder / f"{self.name}.md").write_text(self.markdown(), encoding="utf-8")
        with (folder / f"{self.name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(self.columns)
            for row in self.rows:
                writer.writerow(c.value if isinstance(c, Figure) else c for c in row)
