"""Measures barrierfw, and writes tables, CSV and plots under the build folder."""

import argparse
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from suite import (
    composed,
    costs,
    designs,
    growth,
    hard,
    limits,
    machine,
    package,
    paper,
    pictures,
    race,
    ranks,
)
from suite.bench import Bench, Mode, say
from suite.record import Entry, Record
from suite.report import Cell

PARTS = (race, hard, growth, ranks, package, costs, composed, limits, designs, pictures, paper)
LIMITS = {Mode.SMOKE: 20, Mode.QUICK: 20, Mode.FULL: 40}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("benchmarks/run", description=__doc__, allow_abbrev=False)
    add, add_mode = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("names", nargs="*", metavar="NAME", help="run only the benchmarks whose names contain one")
    for mode, text in (
        (Mode.QUICK, "the smaller benchmarks (the default)"),
        (Mode.FULL, "the large ones too"),
        (Mode.SMOKE, "tiny cases that only show that the suite works"),
    ):
        flag = f"--{mode.name}".lower()
        add_mode(flag, dest="mode", action="store_const", const=mode, help=text)
    add("--list", action="store_true", help="print the benchmarks' names, and run none")
    add("--no-peers", action="store_true", help="run the library alone")
    add("--threads", type=int, default=1, metavar="N", help="for every contestant (default: 1)")
    add("--time-limit", type=float, metavar="SECONDS", help="for each solve")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.set_defaults(mode=Mode.QUICK)
    arguments = parser.parse_args()
    if arguments.time_limit is None:
        arguments.time_limit = LIMITS[arguments.mode]
    if arguments.threads < 1 or not 0 < arguments.time_limit < 1e6:
        parser.error("--threads must be positive, and --time-limit between 0 and 1e6")
    return arguments


def _results(programs: Path, arguments: argparse.Namespace) -> Path:
    """Runs whose figures cannot stand in one table have different folders."""
    name = arguments.mode.name.lower() + "-alone" * arguments.no_peers
    threads = f"-{arguments.threads}-threads" if arguments.threads > 1 else ""
    return programs / f"results/{name}{threads}"


def _all_names(bench: Bench) -> list[str]:
    lister = replace(bench, listing=True, asked=[])
    for part in PARTS:
        list(part.measure(lister))
    return lister.asked


def _measure(bench: Bench, record: Record, conditions: str) -> list[str]:
    """Returns the names of the tables that it added to. A part yields one after each addition."""
    measured: dict[str, None] = {}
    for part in PARTS:
        start, before = time.monotonic(), len(bench.asked)
        rows: defaultdict[tuple[str, str], list[tuple[Cell, ...]]] = defaultdict(list)
        for table in part.measure(bench):
            own = rows[bench.asked[-1], table.name]
            own += table.rows
            table.rows.clear()
            record.add(Entry(bench.asked[-1], conditions, replace(table, rows=own)))
            measured[table.name] = None
        if len(bench.asked) > before:
            say(f"{part.__name__.removeprefix('suite.')} took {time.monotonic() - start:.0f} s")
    return list(measured)


def main() -> int:
    arguments = _arguments()
    programs = arguments.build.resolve() / "benchmarks"
    bench = Bench(
        programs=programs,
        results=_results(programs, arguments),
        mode=arguments.mode,
        names=arguments.names,
        threads=arguments.threads,
        limit=arguments.time_limit,
        with_peers=not arguments.no_peers,
    )
    names = _all_names(bench)
    if arguments.list:
        print(*filter(bench.selects, names) if bench.names else names, sep="\n")
        return 0
    if not any(map(bench.selects, names)):
        say("no benchmark of this mode has such a name; --list shows them")
        return 2

    bench.results.mkdir(parents=True, exist_ok=True)
    record = Record(bench.results, names)
    conditions = f"{machine.describe(arguments.build)}\nThreads: {bench.threads}, unless stated."
    for name in _measure(bench, record, conditions):
        print(record.tables()[name].markdown())
    say(f"the report of this run and the earlier ones is {bench.results / 'report.md'}")
    for skip in bench.skips:
        say(f"SKIPPED {skip}")
    for fault in bench.faults:
        say(f"FAULT {fault}")
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
