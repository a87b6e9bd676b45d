"""The experiments of the paper's section 4, with the library's default method added."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from suite import instances as data
from suite import plots
from suite.bench import USUAL, Bench, Mode
from suite.contestants import runner
from suite.instance import Instance, with_settings
from suite.models import Array, load
from suite.report import Cell, Table, number, seconds

OURS = {"adaptive": "FW-Adapt", "exact": "FW-Exact", "fast": "default"}
ALL = OURS | {"rsgm_fixed": "RSGM-Fixed", "rsgm_backtracking": "RSGM-LSBack", "em": "EM"}
MARKS = (10, 100, 1000, 10_000)


@dataclass(frozen=True)
class Experiment:
    name: str
    instance: Instance
    methods: dict[str, str]
    modes: Mode = USUAL


_PET = with_settings(data.PAPER_PET, iterations=10_000, tolerance=1e-11)
_PHANTOM = with_settings(data.blurred_phantom(100), iterations=10_000, tolerance=1e-9)
EXPERIMENTS = (
    Experiment("deblur", _PHANTOM, OURS),
    Experiment("pet_boundary", _PET, ALL),
    Experiment("pet_center", _PET, ALL),
    Experiment("pet_center", with_settings(data.scanner(8), iterations=10), ALL, Mode.SMOKE),
)


def _row(history: Array) -> list[Cell]:
    """F − F* at each mark. A run that converged sooner has its last value there."""
    return [number(history[min(mark, len(history) - 1), 2], digits=2) for mark in MARKS]


def measure(bench: Bench) -> Iterator[Table]:
    table = Table(
        "paper",
        "The paper's experiments",
        "F − F* after so many iterations, with the best proven lower bound as F*.",
        ("Experiment", "Method", *(f"{mark:,}" for mark in MARKS), "Iterations", "Time"),
        in_report=False,
    )
    for experiment in EXPERIMENTS:
        name, instance = experiment.name, experiment.instance
        if not (bench.wants(f"paper/{name}", experiment.modes) and bench.has(instance)):
            continue
        patient = replace(bench, limit=10 * bench.limit)  # The iterations are the limit here.
        outcomes = {
            label: patient.run(runner(f"history_{name}_{method}", label), instance)
            for method, label in experiment.methods.items()
        }
        optimum = max(outcome["lower_bound"] for outcome in outcomes.values())
        errors = {}
        for label, outcome in outcomes.items():
            if outcome.history is not None:
                errors[label] = outcome.history - np.array([0, 0, optimum, 0])
                last = errors[label][-1]
                table.add(name, label, *_row(errors[label]), f"{last[0]:,.0f}", seconds(last[1]))
        plots.convergence(errors, bench.results / f"{name}.png")
        if name == "deblur":
            folder = bench.folder(instance)
            images = {"true": load(folder, "truth"), "blurred, with noise": load(folder, "a")}
            images |= {label: o.x for label, o in outcomes.items() if o.x is not None}
            plots.images(images, bench.results / "deblur_images.png")
        yield table
