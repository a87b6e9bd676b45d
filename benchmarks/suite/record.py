"""The results of all runs so far, so that separate commands add up to one report."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from suite.report import Cell, Figure, Table


@dataclass(frozen=True)
class Entry:
    """The rows that one benchmark gave to one table."""

    benchmark: str
    conditions: str
    table: Table


def _decoded(cell: str | dict[str, float | str]) -> Cell:
    return cell if isinstance(cell, str) else Figure(float(cell["value"]), str(cell["text"]))


class Record:
    """A folder of results. A benchmark that is run again replaces its own rows, and no others."""

    def __init__(self, folder: Path, benchmarks: list[str]) -> None:
        """`benchmarks` has the names of all that exist, in the order of the report."""
        self._folder, self._benchmarks = folder, benchmarks
        self._file = folder / "record.json"
        self._entries: dict[tuple[str, str], Entry] = {}
        for saved in json.loads(self._file.read_text("utf-8")) if self._file.exists() else []:
            fields = saved.pop("table")
            rows = [tuple(map(_decoded, row)) for row in fields.pop("rows")]
            table = Table(**fields, rows=rows)
            if saved["benchmark"] in benchmarks:
                self._entries[saved["benchmark"], table.name] = Entry(**saved, table=table)

    def add(self, entry: Entry) -> None:
        """Saves everything, so that an interrupted run loses nothing."""
        self._entries[entry.benchmark, entry.table.name] = entry
        draft = self._file.with_suffix(".draft")
        draft.write_text(json.dumps(list(self._entries.values()), default=vars), "utf-8")
        draft.replace(self._file)
        tables = self.tables()
        tables[entry.table.name].save(self._folder)
        conditions = dict.fromkeys(f"{e.conditions}\n" for e in self._entries.values())
        parts = [table.markdown() for table in tables.values() if table.in_report]
        report = "\n".join(["## Results\n", *conditions, *parts])
        (self._folder / "report.md").write_text(report, "utf-8")

    def tables(self) -> dict[str, Table]:
        tables: dict[str, Table] = {}
        for entry in sorted(
            self._entries.values(), key=lambda e: self._benchmarks.index(e.benchmark)
        ):
            whole = tables.setdefault(entry.table.name, replace(entry.table, rows=[]))
            whole.rows += entry.table.rows
        return tables
