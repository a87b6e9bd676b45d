"""Measures barrierfw, and writes tables, CSV and plots under the build folder."""

import argparse
import sys
import time
from pathlib import Path

from suite import composed, costs, designs, growth, limits, machine, paper, pictures, race
from suite.bench import Bench, Mode, say
from suite.report import Table

PARTS = (race, designs, growth, composed, limits, costs, pictures, paper)
LIMITS = {Mode.SMOKE: 20, Mode.QUICK: 20, Mode.FULL: 90}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("benchmarks/run", description=__doc__, allow_abbrev=False)
    add, add_mode = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("names", nargs="*", metavar="NAME", help="run only the benchmarks whose names contain one")
    for mode, text in (
        (Mode.QUICK, "the smaller benchmarks (the default)"),
        (Mode.FULL, "every benchmark"),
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


def _report(bench: Bench, hardware: str, tables: list[Table]) -> str:
    command = " ".join(["benchmarks/run", *sys.argv[3:]])
    heading = (
        f"## Results\n\nFrom `{command}`, on {hardware}.\n"
        f"Threads: {bench.threads}, unless stated. Time limit: {bench.limit:g} s a solve.\n"
    )
    skips = [f"Skipped {skip}.\n" for skip in bench.skips]
    return "\n".join([heading, *skips, *(table.markdown() for table in tables)])


def main() -> int:
    arguments = _arguments()
    programs = arguments.build.resolve() / "benchmarks"
    bench = Bench(
        programs=programs,
        results=programs / "results" / arguments.mode.name.lower(),
        mode=arguments.mode,
        names=arguments.names,
        threads=arguments.threads,
        limit=arguments.time_limit,
        with_peers=not arguments.no_peers,
        listing=arguments.list,
    )
    bench.results.mkdir(parents=True, exist_ok=True)
    hardware = machine.describe(arguments.build)

    # A part yields its table again after each row, so an interrupted run loses nothing.
    tables: dict[str, Table] = {}
    for part in PARTS:
        start, matches = time.monotonic(), bench.matches
        for table in part.measure(bench):
            tables[table.name] = table
            table.save(bench.results)
            report = _report(bench, hardware, list(tables.values()))
            (bench.results / "report.md").write_text(report, encoding="utf-8")
        if bench.matches > matches and not bench.listing:
            say(f"{part.__name__.removeprefix('suite.')} took {time.monotonic() - start:.0f} s")

    if bench.matches == 0:
        say("no benchmark of this mode has such a name; --list shows them")
        return 2
    if not bench.listing:
        print(_report(bench, hardware, list(tables.values())))
        say(f"the results are in {bench.results}")
    for fault in bench.faults:
        say(f"FAULT {fault}")
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
