"""How long the README's program takes to compile."""

import re
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

from suite import machine
from suite.contestants import ROOT


def _processor_seconds(build: Path, source: str, flags: list[str]) -> float:
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    command = [machine.compiler(build), "-std=c++20", f"-I{ROOT}/include", *eigen, *flags]
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "app.cpp").write_text(source, encoding="utf-8")
        subprocess.run([*command, "-c", "app.cpp"], cwd=folder, check=True)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def programs() -> dict[str, str]:
    """The README's program, and the same with a limit, which brings in all of the design job."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    program = re.findall(r"```cpp\n(.*?)```", readme, re.DOTALL)[0]
    limited = program.replace(".intercept = true", ".intercept = true, .max_share = 0.5")
    return {"the README's program": program, "the same with a limit": limited}


def own_and_empty(build: Path, program: str, flags: list[str]) -> tuple[float, float]:
    """The seconds for a program, and for one that only includes Eigen."""
    empty = "#include <Eigen/Dense>\nint main() {}\n"
    yardstick = statistics.median(_processor_seconds(build, empty, flags) for _ in range(3))
    return _processor_seconds(build, program, flags), yardstick
