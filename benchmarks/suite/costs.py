"""What the library spends, each cost against a yardstick from the same run."""

import math
import re
import resource
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from suite import instances as data
from suite import machine
from suite.bench import USUAL, Bench, Mode
from suite.contestants import ROOT, runner
from suite.report import Table, met, number


@dataclass(frozen=True)
class Cost:
    name: str
    text: str
    measure: Callable[[Bench], float]
    unit: str = ""
    least: float = -math.inf
    most: float = math.inf
    modes: Mode = USUAL


def _seconds(bench: Bench, case: str, instance: data.Instance) -> float:
    return bench.solve(runner(case, case), instance)["seconds"]


def _ratio(case: str, yardstick: str, instance: data.Instance) -> Callable[[Bench], float]:
    return lambda bench: _seconds(bench, case, instance) / _seconds(bench, yardstick, instance)


def _memory(case: str, instance: data.Instance, unit: float = 0) -> Callable[[Bench], float]:
    """The peak with the data, in units of the data unless another is given."""

    def measure(bench: Bench) -> float:
        extra = bench.solve(runner(case), instance)["extra_bytes"]
        size = data.size(bench.folder(instance))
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
    return 1e-6 / _seconds(bench, "csv", table) * data.size(bench.folder(table))


def _compile_time(*flags: str) -> Callable[[Bench], float]:
    def processor_seconds(bench: Bench, source: str) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
        command = [machine.compiler(bench.programs.parent), "-std=c++20", f"-I{ROOT}/include"]
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "app.cpp").write_text(source, encoding="utf-8")
            subprocess.run([*command, *eigen, *flags, "-c", "app.cpp"], cwd=folder, check=True)
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    def measure(bench: Bench) -> float:
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        program = re.findall(r"```cpp\n(.*?)```", readme, re.DOTALL)[0]
        empty = "#include <Eigen/Dense>\nint main() {}\n"
        return processor_seconds(bench, program) / processor_seconds(bench, empty)

    return measure


_WIDE, _TALL = data.scale_mixture(20_000, 800), data.scale_mixture(20_000, 100)
_POINTS = data.gaussian_points(50_000, 10)
COSTS = (
    Cost(
        "wide",
        "mixture, 20,000 × 800: time, in products Lᵀr",
        _ratio("mixture", "adjoint", _WIDE),
        most=20,
    ),
    Cost("adjoint", "Lᵀr: share of the rate of reading L", _ratio("read", "adjoint", _WIDE)),
    Cost("leverages", "leverages, 100,000 × 50: share of Eigen's GEMM rate", _leverage_rate),
    Cost(
        "memory/mixture",
        "mixture, 20,000 × 100: peak memory over the data",
        _memory("mixture", _TALL),
        most=2,
    ),
    Cost("memory/rows", "the same, stored by rows", _memory("mixture_by_rows", _TALL), most=2),
    Cost(
        "memory/sparse",
        "sparse mixture, 300,000 × 100,000: peak memory over the entries",
        _memory("sparse_mixture", data.transcripts(300_000, 100_000)),
        most=3,
        modes=Mode.FULL,
    ),
    Cost(
        "memory/ellipsoid",
        "ellipsoid, 50,000 × 10: peak memory over the data",
        _memory("ellipsoid", _POINTS),
        most=2,
    ),
    Cost(
        "memory/phase",
        "phase retrieval, 5,000 × 256: peak memory over the data",
        _memory("phase_retrieval", data.phase(5000, 256)),
        most=5,
    ),
    Cost(
        "memory/deblur",
        "deblurring, 1024²: peak memory, in images",
        _memory("deblur", data.blurred_phantom(1024), 8 * 1024**2),
        most=30,
        modes=Mode.FULL,
    ),
    Cost(
        "pixels",
        "deblurring: time for a pixel at 1024², over that at 256²",
        _pixel_time,
        most=2,
        modes=Mode.FULL,
    ),
    Cost(
        "passes",
        "PET, 128² scanner: passes to 1e-8 θ",
        lambda bench: bench.solve(runner("pet"), data.scanner(128))["passes"],
        most=1000,
    ),
    Cost("csv", "reading a 1 GB CSV", _csv_rate, " MB/s", least=200, modes=Mode.FULL),
    Cost(
        "compile/parse",
        "README program, -O0: compile time over an empty `<Eigen/Dense>` one",
        _compile_time("-O0"),
        "×",
        modes=Mode.FULL,
    ),
    Cost(
        "compile/optimise",
        "the same, -O2 -DNDEBUG",
        _compile_time("-O2", "-DNDEBUG"),
        "×",
        modes=Mode.FULL,
    ),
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
        ("Cost", "Measured", "Target", "Met"),
    )
    for cost in COSTS:
        if not bench.wants(f"costs/{cost.name}", cost.modes):
            continue
        value = cost.measure(bench)
        target, verdict = "–", met(cost.least <= value <= cost.most)
        if math.isfinite(cost.most):
            target = f"≤ {number(cost.most, cost.unit)}"
        elif math.isfinite(cost.least):
            target = f"≥ {number(cost.least, cost.unit)}"
        table.add(cost.text, number(value, cost.unit), target, "–" if target == "–" else verdict)
        yield table
