"""What each rank runs for test_ranks.py. Of three ranks, the last has no rows."""

import signal
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas
import pytest
import scipy.sparse
from mpi4py import MPI

import barrierfw as fw

WORLD = MPI.COMM_WORLD
DATA = np.random.default_rng(1).uniform(0.5, 1.5, (60, 4))
COUNTS = np.arange(60.0)
EDGES = {1: [0, 60], 2: [0, 25, 60], 3: [0, 25, 60, 60]}[WORLD.size]
OWN = slice(EDGES[WORLD.rank], EDGES[WORLD.rank + 1])
LAST = WORLD.rank == WORLD.size - 1
BOX = fw.Box(np.zeros(4), np.full(4, 90))


def with_offset(rows: slice) -> fw.Problem:
    op = fw.WithOffset(DATA[rows], COUNTS[rows] / 60)
    return fw.Problem(fw.LogSum(len(DATA[rows])), op, fw.Simplex(4))


def with_functions(rows: slice, apply: Callable[[Any], Any]) -> fw.Problem:
    op = fw.FunctionOperator(len(DATA[rows]), 4, apply, lambda y: y @ DATA[rows])
    return fw.Problem(fw.LogSum(COUNTS[rows]), op, fw.Simplex(4))


JOBS: list[Callable[..., Any]] = [
    lambda rows, **k: fw.mixture_proportions(DATA[rows], weights=COUNTS[rows], **k),
    lambda rows, **k: fw.mixture_proportions(scipy.sparse.csr_array(DATA)[rows], prior=2, **k),
    lambda rows, **k: fw.growth_optimal_portfolio(DATA[rows], prices=True, max_share=0.5, **k),
    lambda rows, **k: fw.pet_reconstruction(DATA[rows], COUNTS[rows], **k),
    lambda rows, **k: fw.pet_reconstruction(
        DATA[rows], COUNTS[rows], prior="smooth", lambda_=0.1, shape=(2, 2), **k
    ),
    lambda rows, **k: fw.d_optimal_design(DATA[rows], costs=COUNTS[rows] + 1, budget=90, **k),
    lambda rows, **k: fw.enclosing_ellipsoid(DATA[rows], **k),
    lambda rows, **k: fw.solve(fw.Problem(fw.LogSum(COUNTS[rows]), DATA[rows], fw.Simplex(4)), **k),
    lambda rows, **k: fw.solve(
        fw.Problem(fw.LogSum(COUNTS[rows]), DATA[rows], fw.QuadraticBox(BOX, 1)), **k
    ),
    lambda rows, **k: fw.solve(with_offset(rows), **k),
    lambda rows, **k: fw.frank_wolfe(with_offset(rows), tolerance=1e-3, **k),
    lambda rows, **k: fw.mirror_descent(with_offset(rows), tolerance=1e-3, **k),
    lambda rows, **k: fw.solve(with_functions(rows, lambda x: DATA[rows] @ x), **k),
]


def agree_with_one_process() -> None:
    for job in JOBS:
        alone, shared = job(slice(None)), job(OWN, ranks=WORLD)
        assert shared.converged
        assert len(set(WORLD.allgather((shared.objective, shared.gap)))) == 1
        rounding = alone.rounding + shared.rounding
        assert -alone.gap - rounding <= shared.objective - alone.objective <= shared.gap + rounding


def sum_any_barriers() -> None:
    """Rank r has the log-det of its own 20 points, and all share the weights of the points."""
    points = DATA[20 * WORLD.rank :][:20]
    problem = fw.Problem(fw.LogDet(4), fw.OuterProducts(points), fw.Simplex(20))
    shared = fw.solve(problem, ranks=WORLD, tolerance=1e-5)
    information = points.T * shared.x @ points
    leverages = WORLD.allreduce((points @ np.linalg.inv(information) * points).sum(axis=1))
    assert shared.objective == pytest.approx(-WORLD.allreduce(np.linalg.slogdet(information)[1]))
    assert leverages.max() - 4 * WORLD.size <= 1e-5 * shared.theta + shared.rounding


def list_own_runs() -> None:
    design = fw.d_optimal_design(DATA[OWN], runs=7, effort=0, ranks=WORLD)
    assert WORLD.allreduce(len(design.run_sheet())) == 7


def fail_alike() -> None:
    bad = DATA.copy()
    bad[40, 1] = np.nan
    table = pandas.DataFrame(bad, columns=list("abcd"), index=range(100, 160))[OWN]
    for job in fw.mixture_proportions, fw.d_optimal_design, fw.growth_optimal_portfolio:
        with pytest.raises(fw.Error, match=f"row {40 if WORLD.size > 1 else 140}, column 'b'"):
            job(table, comm=WORLD)
    with pytest.raises(fw.Error, match="row 40, column 1"):
        fw.pet_reconstruction(bad[OWN], COUNTS[OWN], ranks=WORLD)
    with pytest.raises(fw.Error, match="array of numbers"):
        fw.mixture_proportions([["text"]] if LAST else DATA[OWN], ranks=WORLD)
    with pytest.raises(fw.Error, match="ranks"):
        fw.poisson_deblur(DATA, [[1]], ranks=WORLD)


def press_ctrl_c(_: fw.Progress) -> None:
    signal.raise_signal(signal.SIGINT)


def stop_alike() -> None:
    with pytest.raises(ZeroDivisionError):
        JOBS[0](OWN, ranks=WORLD, observer=(lambda _: 1 / 0) if LAST else None)
    failing = with_functions(OWN, lambda x: 1 / 0 if LAST else DATA[OWN] @ x)
    with pytest.raises(ZeroDivisionError):
        fw.solve(failing, ranks=WORLD)
    with pytest.raises(KeyboardInterrupt):
        JOBS[0](OWN, ranks=WORLD, observer=press_ctrl_c if LAST else None)
    with pytest.warns(fw.ConvergenceWarning):
        assert JOBS[0](OWN, ranks=WORLD, time_limit=0 if LAST else None).status == "time_limit"


signal.signal(signal.SIGINT, signal.default_int_handler)
fail_alike()
stop_alike()
agree_with_one_process()
sum_any_barriers()
list_own_runs()
