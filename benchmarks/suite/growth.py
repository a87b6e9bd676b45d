"""Time and memory as the data grows, and the gain from a second thread."""

from collections.abc import Iterator
from statistics import median

from suite import instances as data
from suite.bench import USUAL, Bench, Mode
from suite.contestants import runner
from suite.instance import Instance, data_bytes, memory
from suite.report import Table, megabytes, number, seconds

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
    ("design", data.gaussian_points(5000, 500), Mode.FULL),
    ("ellipsoid", data.gaussian_points(10**6, 20), USUAL),
    ("ellipsoid", data.UNIT_VECTORS, Mode.FULL),
    ("mixture", data.location_mixture(4000), Mode.FULL),
    ("phase_retrieval", data.phase(5000, 256), Mode.FULL),
    ("analytic_center", data.polytope(2000, 100), USUAL),
    ("analytic_center", data.polytope(20_000, 100), USUAL),
    ("design", data.gaussian_points(300, 6), Mode.SMOKE),
)
_TURNS, _ENOUGH = 5, 12  # The turns end early once they have taken so many seconds.


def _cost(bench: Bench, job: str, instance: Instance) -> tuple[float, float, float]:
    """The seconds, the bytes beyond the data, and the seconds of a sum over all the bytes."""
    outcome = bench.first_calls(job, instance, seeds=1).outcomes[instance]
    if not outcome.converged:
        return (float("nan"),) * 3
    held = memory(data_bytes(bench.folder(instance)) + outcome["extra_bytes"])
    sweep = bench.run(runner("sweep", "sum"), held)
    return outcome["seconds"], outcome["extra_bytes"], sweep["seconds"]


def _sizes(bench: Bench) -> Iterator[Table]:
    table = Table(
        "growth",
        "Growth",
        "Growth is against an instance with a tenth of the data (tomography: one photon less).\n"
        "A plain sum over as many bytes also grows more than tenfold when it leaves a cache, as\n"
        "the last column shows. Memory is the rise in the peak, beyond the data itself.",
        ("Job", "Instance", "Data", "Memory", "Time", "Growth", "Of a sum"),
    )
    for job, usual, large, modes in SIZES:
        if not bench.wants(f"growth/{job}/{large.name}", modes):
            continue
        before, _, sum_before = _cost(bench, job, usual)
        time, extra, sum_time = _cost(bench, job, large)
        sizes = megabytes(data_bytes(bench.folder(large))), megabytes(extra)
        growths = number(time / before, "×", 2), number(sum_time / sum_before, "×", 2)
        table.add(job.replace("_", " "), large.name, *sizes, seconds(time), *growths)
        yield table


def _threads(bench: Bench) -> Iterator[Table]:
    table = Table(
        "threads",
        "Two threads",
        "On cases that arithmetic bounds, rather than memory, stored by rows. One thread and two\n"
        f"take up to {_TURNS} turns, and each time is the median.",
        ("Job", "Instance", "One thread", "Two", "Gain"),
    )
    for job, instance, modes in COMPUTE_BOUND:
        if not (bench.wants(f"threads/{job}/{instance.name}", modes) and bench.has(instance)):
            continue
        times: list[float] = []
        while len(times) < 2 * _TURNS and sum(times) < _ENOUGH:
            turn = [bench.run(runner(job, by_rows=True), instance, n) for n in (1, 2)]
            times += [o["seconds"] if o.converged else float("nan") for o in turn]
        one, two = median(times[0::2]), median(times[1::2])
        cells = seconds(one), seconds(two), number(one / two, "×")
        table.add(job.replace("_", " "), instance.name, *cells)
        yield table


def measure(bench: Bench) -> Iterator[Table]:
    yield from _sizes(bench)
    yield from _threads(bench)
