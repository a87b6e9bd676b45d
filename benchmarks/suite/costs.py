"""What the library spends, each cost against a yardstick from the same run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from suite import instances as data
from suite.bench import USUAL, Bench, Mode
from suite.contestants import runner
from suite.instance import Instance, data_bytes
from suite.report import Table, number


@dataclass(frozen=True)
class Cost:
    name: str
    text: str
    measure: Callable[[Bench], float]
    unit: str = ""
    modes: Mode = USUAL


def _seconds(bench: Bench, case: str, instance: Instance) -> float:
    return bench.solve(runner(case, case), instance)["seconds"]


def _ratio(case: str, yardstick: str, instance: Instance) -> Callable[[Bench], float]:
    return lambda bench: _seconds(bench, case, instance) / _seconds(bench, yardstick, instance)


def _memory(
    case: str, instance: Instance, unit: float = 0, *, by_rows: bool = False
) -> Callable[[Bench], float]:
    """The peak with the data, in units of the data unless another is given."""

    def measure(bench: Bench) -> float:
        extra = bench.solve(runner(case, by_rows=by_rows), instance)["extra_bytes"]
        size = data_bytes(bench.folder(instance))
        return (size + extra) / (unit or size)

    return measure


def _leverage_rate(bench: Bench) -> float:
    rows, columns = 100_000, 50
    points = data.gaussian_points(rows, columns)
    ours = rows * columns * (columns + 3) / _seconds(bench, "leverages", points)
    return ours / (2e9 / _seconds(bench, "gemm", points))


def _pixel_time(bench: Bench) -> float:
    small, large = (_seconds(bench, "deblur", data.blurred_phantom(n)) / n**2 for n in (256, 1024))
    return large / small


def _csv_rate(bench: Bench) -> float:
    table = data.csv_file(1000)
    return 1e-6 / _seconds(bench, "csv", table) * data_bytes(bench.folder(table))


_WIDE, _TALL = data.scale_mixture(20_000, 800), data.scale_mixture(20_000, 100)
_POINTS = data.gaussian_points(50_000, 10)
COSTS = (
    Cost(
        "adjoint",
        "Aᵀy, 20,000 × 800: share of the rate of Eigen's `sum()`",
        _ratio("read", "adjoint", _WIDE),
    ),
    Cost("leverages", "leverages, 100,000 × 50: share of Eigen's GEMM rate", _leverage_rate),
    Cost(
        "memory/mixture",
        "mixture, 20,000 × 100: peak memory over the data",
        _memory("mixture", _TALL),
    ),
    Cost("memory/rows", "the same, stored by rows", _memory("mixture", _TALL, by_rows=True)),
    Cost(
        "memory/sparse",
        "sparse mixture, 300,000 × 100,000: peak memory over the entries",
        _memory("sparse_mixture", data.transcripts(300_000, 100_000)),
        modes=Mode.FULL,
    ),
    Cost(
        "memory/ellipsoid",
        "ellipsoid, 50,000 × 10: peak memory over the data",
        _memory("ellipsoid", _POINTS),
    ),
    Cost(
        "memory/phase",
        "phase retrieval, 5,000 × 256: peak memory over the data",
        _memory("phase_retrieval", data.phase(5000, 256)),
    ),
    Cost(
        "memory/deblur",
        "deblurring, 1024²: peak memory, in images",
        _memory("deblur", data.blurred_phantom(1024), 8 * 1024**2),
        modes=Mode.FULL,
    ),
    Cost(
        "pixels",
        "deblurring: time for a pixel at 1024², over that at 256²",
        _pixel_time,
        modes=Mode.FULL,
    ),
    Cost(
        "passes",
        "PET, 128² scanner: passes to 1e-8 θ",
        lambda bench: bench.solve(runner("pet_passes"), data.scanner(128))["passes"],
    ),
    Cost("csv", "reading a 1 GB CSV", _csv_rate, " MB/s", modes=Mode.FULL),
    Cost(
        "memory/smoke",
        "deblurring, 16²: peak memory over the data",
        _memory("deblur", data.blurred_phantom(16)),
        modes=Mode.SMOKE,
    ),
)


def measure(bench: Bench) -> Iterator[Table]:
    table = Table(
        "costs",
        "Costs",
        "Peak memory includes the data. A pass is two products with the system or its adjoint.",
        ("Cost", "Measured"),
    )
    for cost in COSTS:
        if not bench.wants(f"costs/{cost.name}", cost.modes):
            continue
        table.add(cost.text, number(cost.measure(bench), cost.unit))
        yield table
