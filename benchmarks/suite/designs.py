"""Whole-run designs against AlgDesign, and what the other criteria cost beside D."""

import csv
import itertools
import math
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from suite import instances as data
from suite.bench import USUAL, Bench, Mode
from suite.contestants import Contestant, Outcome, r_package, runner
from suite.instance import Instance, MissingDataError, shared_file, with_settings
from suite.models import Array, load
from suite.report import Figure, Table, number, seconds


@dataclass(frozen=True)
class Experiment:
    model: str
    factors: int
    levels: int
    runs: int

    def candidates(self) -> Instance:
        """The regressors of the full factorial on [-1, 1], with the constant."""

        def make(folder: Path) -> None:
            axis = np.linspace(-1, 1, self.levels)
            x = np.array(list(itertools.product(axis, repeat=self.factors)))
            pairs = itertools.combinations(x.T, 2) if self.model != "linear" else ()
            squares = x.T**2 if self.model == "quadratic" else ()
            columns = [np.ones(len(x)), *x.T, *(a * b for a, b in pairs), *squares]
            np.save(folder / "a.npy", np.column_stack(columns))

        return Instance(f"{self.model}-{self.levels}^{self.factors}", make)

    def instance(self) -> Instance:
        return with_settings(self.candidates(), runs=self.runs)


# Those of the test data's whole_runs.csv, and other sizes that the search was not tuned on.
EXPERIMENTS = (
    (Experiment("linear", 7, 2, 8), Mode.SMOKE),
    (Experiment("quadratic", 6, 3, 28), USUAL),
    (Experiment("quadratic", 7, 3, 45), Mode.FULL),
    (Experiment("quadratic", 8, 3, 54), Mode.FULL),
    (Experiment("quadratic", 4, 11, 18), Mode.FULL),
    (Experiment("quadratic", 5, 5, 21), Mode.FULL),
    (Experiment("linear", 15, 2, 16), USUAL),
    (Experiment("linear", 12, 2, 13), Mode.FULL),
    (Experiment("interactions", 7, 2, 29), USUAL),
    (Experiment("interactions", 10, 2, 64), Mode.FULL),
    (Experiment("interactions", 9, 2, 48), Mode.FULL),
    (Experiment("quadratic", 6, 4, 35), Mode.FULL),
    (Experiment("linear", 14, 2, 15), Mode.FULL),
    (Experiment("interactions", 8, 2, 40), Mode.FULL),
)
CRITERIA_CASES = (
    data.gaussian_points(100_000, 20),
    data.gaussian_points(10_000, 50),
    Experiment("quadratic", 3, 21, 0).candidates(),
)
SUBSET = with_settings(data.gaussian_points(100_000, 30), runs=1000, repeats=0)


def _best_known() -> dict[Experiment, float]:
    """Without the test data none is known."""
    try:
        path = shared_file("design/whole_runs.csv")
    except MissingDataError:
        return {}
    with path.open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    return {Experiment(row[0], *map(int, row[1:4])): float(row[4]) for row in rows}


def _algdesign(bench: Bench) -> Contestant | None:
    """From the R that benchmarks/run installs for it, or else from the R on the path."""
    for rscript in (str(bench.programs / "algdesign/bin/Rscript"), "Rscript"):
        try:
            subprocess.run([rscript, "-e", "library(AlgDesign)"], check=True, capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            continue
        return r_package("AlgDesign", rscript)
    bench.skip("AlgDesign", "it needs micromamba, or an R that has the package")
    return None


def _objective(points: Array, outcome: Outcome) -> float:
    if outcome.x is None:
        return math.nan
    weights = outcome.x / outcome.x.sum()
    return -float(np.linalg.slogdet(points.T @ (weights[:, None] * points))[1])


def _percent(share: float) -> Figure:
    return Figure(share, f"{100 * share:.2f}%")


def _race(bench: Bench) -> Iterator[Table]:
    table = Table(
        "whole_runs",
        "Whole runs against AlgDesign",
        "Each design's D-efficiency is relative to the best one in the test data's table, or for\n"
        "other sizes to AlgDesign's. AlgDesign runs optFederov with ten starts.\n"
        "From `benchmarks/run --full runs`.",
        ("Candidates", "Runs", "barrierfw", "Its time", "AlgDesign", "Its time"),
    )
    known = _best_known()
    for experiment, modes in EXPERIMENTS:
        if not bench.wants(f"runs/{experiment.instance().name}", modes):
            continue
        peer = _algdesign(bench) if bench.with_peers and bench.mode != Mode.SMOKE else None
        instance = experiment.instance()
        ours = bench.solve(runner("design_d"), instance)
        theirs = bench.run(peer, instance) if peer else Outcome("skipped")
        points = load(bench.folder(instance), "a")
        own, rival = _objective(points, ours), _objective(points, theirs)
        best = known.get(experiment, rival)
        shares = [math.exp((best - objective) / points.shape[1]) for objective in (own, rival)]
        table.add(
            experiment.candidates().name,
            str(experiment.runs),
            _percent(shares[0]),
            seconds(ours["seconds"]),
            _percent(shares[1]),
            seconds(theirs["seconds"]),
        )
        yield table


def _costs(bench: Bench) -> Iterator[Table]:
    table = Table(
        "criteria",
        "The A and I criteria, and a subset",
        "The subset is 1,000 rows without repeats. The efficiency is the least of the three that\n"
        "are proven.",
        ("Instance", "D", "A / D", "I / D", "Efficiency"),
    )
    for instance in (*CRITERIA_CASES, SUBSET):
        if not (bench.wants(f"criteria/{instance.name}", USUAL) and bench.has(instance)):
            continue
        d, a, i = (bench.solve(runner(f"design_{c}", c.upper()), instance) for c in "dai")
        ratios = [other["seconds"] / d["seconds"] for other in (a, i)]
        least = min(outcome["efficiency"] for outcome in (d, a, i))
        table.add(
            instance.name,
            seconds(d["seconds"]),
            *(number(ratio, "×", 2) for ratio in ratios),
            _percent(least),
        )
        yield table


def measure(bench: Bench) -> Iterator[Table]:
    yield from _race(bench)
    yield from _costs(bench)
