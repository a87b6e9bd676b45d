"""product KIND FOLDER OUTPUT LIMIT: times one product with the data, stored by columns.

KIND is `vector` for Aᵀy, or `square` for A times a square matrix.
"""

import json
import statistics
import sys
import timeit
from pathlib import Path

import numpy as np

from suite.models import load, sparse_matrix


def main(kind: str, folder: Path) -> dict[str, str | float]:
    is_sparse = (folder / "a.mtx").exists()
    a = sparse_matrix(folder).tocsc() if is_sparse else np.array(load(folder, "a"), order="F")
    rows, columns = a.shape
    left, right = (a.T, np.ones(rows)) if kind == "vector" else (a, np.ones((columns, columns)))
    times = timeit.repeat(lambda: left @ right, number=1, repeat=21)
    return {"status": "converged", "seconds": statistics.median(times)}


if __name__ == "__main__":
    print(json.dumps(main(sys.argv[1], Path(sys.argv[2]))))
