"""Time and memory as the data grows, and the gain from a second thread."""

import math
from collections.abc import Iterator
from statistics import median

from suite import instances as data
from suite.bench import USUAL, Bench, Mode
from suite.contestants import runner
from suite.report import Table, count, megabytes, met, number, seconds

# The usual size, and one with ten times the data.
SIZES = (
    ("design", data.gaussian_points(10_000, 50), data.gaussian_points(100_000, 50), USUAL),
    ("ellipsoid", data.gaussian_points(100_000, 20), data.gaussian_points(10**6, 20), USUAL),
    ("ellipsoid", data.gaussian_points(10**6, 10), data.gaussian_points(10**7, 10), Mode.FULL),
    ("mixture", data.scale_mixture(20_000, 100), data.scale_mixture(200_000, 100), USUAL),
    ("mixture", data.scale_mixture(10**6, 20), data.scale_mixture(10**7, 20), Mode.FULL),
    ("portfolio", data.market(5000, 100), data.market(50_000, 100), USUAL),
    ("pet", data.scanner(64), data.scanner(138), USUAL),
    ("deblur", data.blurred_phantom(256), data.blurred_phantom(810), USUAL),
    ("phase_retrieval", data.phase(640, 32), data.phase(6400, 32), USUAL),
    ("tomography", data.photon_counts(4), data.photon_counts(5), USUAL),
    ("analytic_center", data.polytope(2000, 100), data.polytope(20_000, 100), USUAL),
    ("pet", data.scanner(8), data.scanner(12), Mode.SMOKE),
)
COMPUTE_BOUND = (
    ("design", data.gaussian_points(10**6, 50), Mode.FULL),
    ("ellipsoid", data.gaussian_points(10**6, 20), USUAL),
    ("phase_retrieval", data.phase(5000, 256), Mode.FULL),
    ("analytic_center", data.polytope(20_000, 100), USUAL),
)
_TURNS = 5


def _sizes(bench: Bench) -> Iterator[Table]:
    table = Table(
        "growth",
        "Growth",
        "The second instance of a pair has ten times the data (tomography: one more photon).\n"
        "Memory is the rise in the peak during the solve, beyond the data itself. The last column\n"
        "is the growth of a plain sum over as many bytes as the solve holds, data included.",
        ("Job", "Instance", "Data", "Memory", "Iterations", "Time", "Growth", "Of a sum"),
    )
    for job, usual, large, modes in SIZES:
        if not bench.wants(f"growth/{job}/{large.name}", modes):
            continue
        time_before = sweep_before = math.nan
        for instance in (usual, large):
            outcome = bench.solve(runner(job), instance)
            size = data.size(bench.folder(instance))
            held = data.memory(size + outcome["extra_bytes"])
            sweep = (
                bench.solve(runner("sweep", "sum"), held)["seconds"]
                if outcome.converged
                else math.nan
            )
            table.add(
                job,
                instance.name,
                megabytes(size),
                megabytes(outcome["extra_bytes"]),
                count(outcome["iterations"]),
                seconds(outcome["seconds"]),
                number(outcome["seconds"] / time_before, "×", 2),
                number(sweep / sweep_before, "×", 2),
            )
            time_before, sweep_before = outcome["seconds"], sweep
        yield table


def _threads(bench: Bench) -> Iterator[Table]:
    table = Table(
        "threads",
        "Two threads",
        "On large cases that arithmetic bounds, rather than memory. One thread and two take\n"
        f"turns, and each time is the median of {_TURNS} such runs. The target is 1.6×.",
        ("Job", "Instance", "One thread", "Two", "Gain", "Met"),
    )
    for job, instance, modes in COMPUTE_BOUND:
        if bench.wants(f"threads/{job}/{instance.name}", modes):
            times = [bench.solve(runner(job), instance, n)["seconds"] for n in (1, 2) * _TURNS]
            one, two = median(times[0::2]), median(times[1::2])
            gain = one / two
            table.add(
                job, instance.name, seconds(one), seconds(two), number(gain, "×"), met(gain >= 1.6)
            )
            yield table


def measure(bench: Bench) -> Iterator[Table]:
    yield from _sizes(bench)
    yield from _threads(bench)
