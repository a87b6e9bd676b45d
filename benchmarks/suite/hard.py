"""Instances with a large or degenerate support, each in a unit that is timed in the same run."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from suite import compiling, race
from suite import instances as data
from suite.bench import USUAL, Bench, Mode
from suite.contestants import python_module
from suite.first_calls import FirstCalls
from suite.instance import Instance
from suite.report import Figure, Table, megabytes, number, seconds

Unit = Callable[[Bench, Instance, FirstCalls], Figure | str]


@dataclass(frozen=True)
class Case:
    job: str
    text: str
    instance: Instance
    unit: Unit
    modes: Mode = USUAL


def _products(kind: str, name: str) -> Unit:
    def unit(bench: Bench, instance: Instance, ours: FirstCalls) -> Figure:
        product = bench.run(python_module("product", "a product", kind), instance)
        return number(ours.seconds / product["seconds"], f" {name}").at_least(not ours.converged)

    return unit


def _products_and_orders(bench: Bench, instance: Instance, ours: FirstCalls) -> str:
    products = _products("vector", "products")(bench, instance, ours)
    return f"{products}; by rows takes {ours.rows_over_columns:.2f} of the time by columns"


def _memory(_bench: Bench, instance: Instance, ours: FirstCalls) -> str:
    return f"{megabytes(ours.outcomes[instance]['extra_bytes'])} beyond the data"


def _status(_bench: Bench, instance: Instance, ours: FirstCalls) -> str:
    return ours.outcomes[instance].status.replace("_", " ")


def _newton_loops(bench: Bench, _instance: Instance, ours: FirstCalls) -> Figure:
    if not bench.with_peers:
        return number(math.nan)
    theirs = race.run_rival(bench, race.CENTER, race.NEWTON)
    return number(ours.seconds / theirs["seconds"], " times the Newton loop's time", 2)


def _lead_in_proof(bench: Bench, _instance: Instance, ours: FirstCalls) -> Figure:
    if not bench.with_peers:
        return number(math.nan)
    theirs = race.run_rival(bench, race.SCANNER, race.ROOTS, prove=True)
    text = " times as fast as L-BFGS-B, if that too must prove 1e-6"
    return number(theirs["seconds"] / ours.seconds, text, 2).at_least(not theirs.converged)


_VECTOR, _SQUARE = _products("vector", "products"), _products("square", "matrix products")
CASES = (
    Case("mixture", "100,000 × 100", data.scale_mixture(100_000, 100), _products_and_orders),
    Case("mixture", "4,000 × 4,000, a third in use", data.location_mixture(4000), _VECTOR),
    Case(
        "sparse_mixture",
        "300,000 × 100,000, genes of five transcripts",
        data.transcripts(300_000, 100_000),
        _VECTOR,
        Mode.FULL,
    ),
    Case("design", "5,000 × 500", data.gaussian_points(5000, 500), _SQUARE, Mode.FULL),
    Case("ellipsoid", "5,000 × 20, unit vectors in `float`", data.UNIT_VECTORS, _status),
    Case("analytic_center", race.CENTER.text, race.CENTER.instance, _newton_loops),
    Case("sparse_center", "800 fluxes, 500 equalities", data.flux_network(800, 500), _memory),
    Case("sparse_center", "iJO1366, 2,583 fluxes", data.GENOME, _memory, Mode.FULL),
    Case("pet", race.SCANNER.text, race.SCANNER.instance, _lead_in_proof),
    Case("mixture", "50 × 50", data.location_mixture(50), _products_and_orders, Mode.SMOKE),
    Case("sparse_center", "16 fluxes", data.flux_network(16, 8), _memory, Mode.SMOKE),
)


def measure(bench: Bench) -> Iterator[Table]:
    table = Table(
        "hard",
        "Hard cases",
        "Timed as the races are. A product is one Aᵀy by BLAS or SciPy, on the same data stored\n"
        "by columns. A matrix product is that of the data with a square matrix.",
        ("Job", "Instance", "Time", "Range", "That is"),
    )
    for case in CASES:
        name = f"hard/{case.job}/{case.instance.name}"
        if bench.wants(name, case.modes) and bench.has(case.instance):
            ours = bench.first_calls(case.job, case.instance)
            measured = case.unit(bench, case.instance, ours)
            table.add(case.job.replace("_", " "), case.text, ours.time, ours.range, measured)
            yield table
    for flags in ["-O0"], ["-O2", "-DNDEBUG"]:
        if not bench.wants(f"hard/compile/{flags[0][1:]}", Mode.FULL):
            continue
        for name, program in compiling.programs().items():
            time, empty = compiling.own_and_empty(bench.programs.parent, program, flags)
            ratio = number(time / empty, " times an empty `<Eigen/Dense>` program", 2)
            table.add("compiling", f"{name}, `{' '.join(flags)}`", seconds(time), "–", ratio)
            yield table
