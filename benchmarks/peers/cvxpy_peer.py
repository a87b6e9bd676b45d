"""cvxpy_peer JOB SOLVER FOLDER OUTPUT LIMIT: a job as a conic program, at the solver's defaults.

Only the solver's own call is timed, not CVXPY's compilation. Each model is scaled so that the
arguments of its logarithms are near 1 at the optimum, which is what exponential cones need.
"""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np

from suite.models import deblurring, load, setting

Model: TypeAlias = tuple[Any, Any]
"""A problem, and the expression whose value is the job's x."""


def portfolio(folder: Path) -> Model:
    returns = load(folder, "a") - 1
    x = cp.Variable(returns.shape[1], nonneg=True)
    return cp.Problem(cp.Maximize(cp.sum(cp.log(1 + returns @ x))), [cp.sum(x) == 1]), x


def limited_portfolio(folder: Path) -> Model:
    free, x = portfolio(folder)
    rules = load(folder, "b")
    limits = [x <= setting(folder, "max_share"), rules[:, :-1] @ x <= rules[:, -1]]
    return cp.Problem(free.objective, free.constraints + limits), x


def analytic_center(folder: Path) -> Model:
    a, b = load(folder, "a"), load(folder, "b")
    x = cp.Variable(a.shape[1])
    return cp.Problem(cp.Maximize(cp.sum(cp.log(b - a @ x)))), x


def deblur(folder: Path) -> Model:
    model = deblurring(folder)
    unit = model.counts.mean()
    counts, seen = model.counts / unit, model.counts > 0
    x = cp.Variable(counts.size, nonneg=True)
    fit = counts[seen] @ cp.log(cp.multiply(1 / counts[seen], model.blur[seen] @ x))
    objective = model.blur.sum(axis=0) @ x - fit + model.weight * cp.norm1(model.differences @ x)
    return cp.Problem(cp.Minimize(objective), [x <= model.brightest / unit]), unit * x


def phase_retrieval(folder: Path) -> Model:
    """X = S + iK has n² real unknowns. The default bound on tr X cannot bind, and is left out."""
    vectors, counts = load(folder, "a"), load(folder, "b")
    unit, seen, n = counts.mean(), counts > 0, vectors.shape[1]
    x = cp.Variable((n, n), hermitian=True)
    forms = np.einsum("ji,jk->jik", vectors.conj(), vectors).reshape(len(vectors), -1)
    entries = cp.vec(x, order="C")
    ratios = cp.real(forms[seen] * (unit / counts[seen, None]) @ entries)
    objective = cp.real(forms.sum(axis=0) @ entries) - counts[seen] / unit @ cp.log(ratios)
    return cp.Problem(cp.Minimize(objective), [x >> 0]), unit * x


MODELS: dict[str, Callable[[Path], Model]] = {
    model.__name__: model
    for model in (portfolio, limited_portfolio, analytic_center, deblur, phase_retrieval)
}


def main(job: str, solver: str, folder: str, output: str) -> dict[str, str | float]:
    problem, x = MODELS[job](Path(folder))
    options = {"max_threads": int(os.environ["OMP_NUM_THREADS"])} if solver == "CLARABEL" else {}
    data, chain, inverse = problem.get_problem_data(solver, solver_opts=options)
    print("solving", flush=True)

    # The median of as many runs as fit into about a second.
    times: list[float] = []
    while sum(times) < 1:
        start = time.perf_counter()
        solution = chain.solve_via_data(problem, data, solver_opts=dict(options))
        times.append(time.perf_counter() - start)
    try:
        problem.unpack_results(solution, chain, inverse)
    except cp.SolverError:
        return {"status": "failed"}
    if x.value is None:
        return {"status": f"failed: {problem.status}"}
    np.save(output, x.value)
    status = "converged" if problem.status == cp.OPTIMAL else "inaccurate"
    return {"status": status, "seconds": statistics.median(times)}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:5])))
