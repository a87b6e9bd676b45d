"""Times the installed package against the programs' C++ calls, on one thread.

Usage: python -P python/speed.py FOLDER_OF_THE_PROGRAMS

Without -P, Python would import the sources beside this script, and not the installed package.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import io, sparse

import barrierfw as bfw

ROUNDS = 15  # The least time of so many counts, on either side.


def timed(job: Callable[..., bfw.Result]) -> tuple[float, float]:
    """The seconds of the whole Python call, and of the C++ call within it."""
    begin = time.perf_counter()
    result = job(threads=1)
    return time.perf_counter() - begin, result.seconds


def race(program: Path, job: Callable[..., bfw.Result], *data: Any) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command: list[str | Path] = [program, "--json"]
        for k, array in enumerate(data):
            path = Path(folder, f"{k}.mtx" if sparse.issparse(array) else f"{k}.npy")
            (io.mmwrite if sparse.issparse(array) else np.save)(path, array)
            command.append(path)
        ours, theirs = [], []
        for _ in range(ROUNDS):
            alone = os.environ | {"OMP_NUM_THREADS": "1"}
            printed = subprocess.run(command, env=alone, capture_output=True, check=True).stdout
            theirs.append(json.loads(printed)["seconds"])
            ours.append(timed(partial(job, *data))[0])
    size = " × ".join(map(str, data[0].shape))
    ratio = min(ours) / min(theirs)
    print(f"{program.name}, {size}: {1e3 * min(ours):.3g} ms, {ratio:.2f} of the C++ call")


def main() -> None:
    programs, random = Path(sys.argv[1]), np.random.default_rng(0)
    small = random.random((4, 3)) + 0.5
    jobs: list[Callable[..., bfw.Result]] = [bfw.mixture_proportions, bfw.d_optimal_design]
    for job in jobs:
        for data in small, pd.DataFrame(small):
            times = [timed(partial(job, data)) for _ in range(1000)]
            extra = 1e6 * np.median([whole - inner for whole, inner in times])
            print(f"{job.__name__} on a small {type(data).__name__}: {extra:.0f} µs of overhead")

    draws, means = random.standard_t(4, size=(100_000, 1)), np.linspace(-8, 8, 100)
    race(programs / "mixture", bfw.mixture_proportions, 1 / (1 + (draws - means) ** 2))
    race(programs / "ellipsoid", bfw.enclosing_ellipsoid, random.normal(size=(100_000, 20)))
    race(programs / "design", bfw.d_optimal_design, random.normal(size=(10_000, 50)))
    race(
        programs / "portfolio", bfw.growth_optimal_portfolio, random.lognormal(0, 0.02, (5651, 36))
    )
    system = sparse.random_array((1000, 1000), density=0.05, format="csc", rng=random)
    counts = random.poisson(system @ np.full(1000, 4.0)).astype(float)
    race(programs / "pet", bfw.pet_reconstruction, system, counts)


if __name__ == "__main__":
    main()
