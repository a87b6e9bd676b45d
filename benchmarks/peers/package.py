"""package FUNCTION FOLDER OUTPUT LIMIT: times the first call of the installed Python package.

It then times a thousand calls on a corner of the data, less the C++ call within each. The DataFrame
is read from a CSV file, so that pandas holds each column apart.
"""

import io
import json
import statistics
import sys
import time
from pathlib import Path
from typing import Any

import barrierfw
import numpy as np
import pandas


def main(function: str, folder: Path) -> dict[str, str | float]:
    job, a = getattr(barrierfw, function), np.load(folder / "a.npy")

    def timed(data: object) -> tuple[Any, float]:
        start = time.perf_counter()
        return job(data), time.perf_counter() - start

    def overhead(data: object) -> float:
        calls = (timed(data) for _ in range(1000))
        return float(statistics.median(whole - result.seconds for result, whole in calls))

    result, seconds = timed(a)
    corner = a[:6, :3].copy()
    frame = pandas.read_csv(io.StringIO(pandas.DataFrame(corner).to_csv(index=False)))
    overheads = {"on_array": overhead(corner), "on_frame": overhead(frame)}
    return {"status": result.status, "seconds": seconds, **overheads}


if __name__ == "__main__":
    print(json.dumps(main(sys.argv[1], Path(sys.argv[2]))))
