"""How soon each job ends when its time limit comes long before its answer."""

from collections.abc import Iterator
from dataclasses import replace

from suite import instances as data
from suite.bench import Bench, Mode
from suite.contestants import runner
from suite.report import Table, seconds

CASES = (
    ("design", data.gaussian_points(5000, 500), 0.5),
    ("ellipsoid", data.gaussian_points(1_000_000, 50), 0.2),
    ("mixture", data.scale_mixture(1_000_000, 20), 0.02),
    ("pet", data.scanner(128), 0.5),
    ("deblur", data.blurred_phantom(1024), 0.5),
    ("phase_retrieval", data.phase(5000, 256), 0.5),
    ("tomography", data.photon_counts(6), 0.1),
    ("analytic_center", data.polytope(20_000, 100), 0.05),
)


def measure(bench: Bench) -> Iterator[Table]:
    table = Table(
        "limits",
        "Time limits",
        "Each call has a limit that is meant to be too short for it.",
        ("Job", "Instance", "Limit", "Ends after", "Status"),
    )
    for job, instance, limit in CASES:
        if bench.wants(f"limits/{job}", Mode.FULL) and bench.has(instance):
            outcome = replace(bench, limit=limit).run(runner(job, by_rows=True), instance)
            table.add(
                job.replace("_", " "),
                instance.name,
                seconds(limit),
                seconds(outcome["seconds"]),
                outcome.status,
            )
            yield table
