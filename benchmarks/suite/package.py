"""What the Python package adds to the C++ call."""

import importlib.util
from collections.abc import Iterator

from suite import instances as data
from suite.bench import USUAL, Bench
from suite.contestants import python_module, runner
from suite.report import Figure, Table, number, seconds

CASES = (
    ("design", "d_optimal_design", data.gaussian_points(10_000, 50)),
    ("ellipsoid", "enclosing_ellipsoid", data.gaussian_points(100_000, 20)),
    ("mixture", "mixture_proportions", data.scale_mixture(100_000, 100)),
    ("portfolio", "growth_optimal_portfolio", data.market(50_000, 100)),
)
_TURNS = 7


def _microseconds(value: float) -> Figure:
    return Figure(value, f"{1e6 * value:.0f} µs")


def measure(bench: Bench) -> Iterator[Table]:
    table = Table(
        "package",
        "The Python package",
        f"First calls on data by rows. Python and C++ take turns, and the least of {_TURNS} times\n"
        "counts. The overhead is the time of a call on a 6 × 3 table, less the solver's.",
        ("Function", "Instance", "Time", "Over C++", "Overhead on an array", "On a DataFrame"),
    )
    for job, function, instance in CASES:
        if not (bench.wants(f"package/{job}", USUAL) and bench.has(instance)):
            continue
        if not all(map(importlib.util.find_spec, ("barrierfw", "pandas"))):
            bench.skip(f"package/{job}", "python/run installs the package")
            continue
        both = (python_module("package", "Python", function), runner(job, by_rows=True))
        outcomes = [bench.run(contestant, instance) for contestant in both * _TURNS]
        python, native = (min(o["seconds"] for o in outcomes[k::2]) for k in (0, 1))
        overheads = (min(o[name] for o in outcomes[::2]) for name in ("on_array", "on_frame"))
        cells = (seconds(python), number(python / native, "×"), *map(_microseconds, overheads))
        table.add(f"`{function}`", instance.name, *cells)
        yield table
