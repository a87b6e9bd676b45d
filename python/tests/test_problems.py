"""Composed problems: every part, the plain methods and the dual."""

import pickle
from typing import Any

import numpy as np
import pytest
from numpy.random import Generator
from numpy.testing import assert_allclose
from scipy import ndimage, sparse
from scipy.sparse.linalg import aslinearoperator
from support import assert_optimal, least, needs_clp

import barrierfw as bfw

TABLE = np.random.default_rng(2).random((15, 4))
EVEN = np.full(4, 0.25)
SLOPE = np.array([9.0, 12, 10, 11])


def log_sum(x: Any) -> Any:
    return -np.log(TABLE @ x).sum()


def best_corner(cost: Any) -> Any:
    return np.eye(len(cost))[np.argmin(cost)]


@pytest.mark.parametrize(
    "op",
    [
        TABLE,
        sparse.csc_array(TABLE),
        aslinearoperator(TABLE),
        bfw.FunctionOperator(15, 4, lambda x: list(TABLE @ x), TABLE.T.dot),
        bfw.WithOffset(bfw.WithOffset(TABLE - 3, np.ones(15)), np.full(15, 2)),
    ],
    ids=["dense", "sparse", "scipy", "functions", "offsets"],
)
@pytest.mark.parametrize(
    "oracle",
    [
        bfw.Simplex(4),
        bfw.Knapsack(np.ones(4), 1, kind="exactly"),
        bfw.ConvexHull(np.eye(4)),
        bfw.FunctionOracle(EVEN, best_corner),
    ],
    ids=lambda oracle: type(oracle).__name__,
)
def test_every_way_to_say_the_same_problem(op: Any, oracle: bfw.Oracle) -> None:
    problem = bfw.Problem(bfw.LogSum(15), op, oracle)
    found = bfw.solve(problem)
    assert_optimal(found, log_sum, least(log_sum, EVEN))
    assert bfw.objective(problem, found.x) == pytest.approx(found.objective)
    assert bfw.dual_objective(problem, found.y) == pytest.approx(found.dual_objective)


@pytest.mark.parametrize(
    ("oracle", "curvature"),
    [
        (bfw.WithLinearTerm(bfw.Box(0, 1, dimension=4), SLOPE), 0),
        (bfw.QuadraticBox(bfw.Box(np.zeros(4), 1), 3, SLOPE), 3),
        (bfw.FunctionOracle(EVEN, lambda cost: cost + SLOPE < 0, SLOPE.dot), 0),
    ],
)
def test_terms_on_a_box(oracle: bfw.Oracle, curvature: float) -> None:
    def f(x: Any) -> Any:
        return log_sum(x) + SLOPE @ x + curvature * x @ x / 2 + 7

    found = bfw.solve(bfw.Problem(bfw.LogSum(15), TABLE, oracle, constant=7), tolerance=1e-7)
    assert_optimal(found, f, least(f, EVEN, (1e-12, 1), total=None))


@needs_clp
def test_a_polytope() -> None:
    oracle = bfw.Polytope([[1, 1, 1, 1], [1, 1, 0, 0]], [1, 0.2], equalities=[0], lower=0)
    found = bfw.solve(bfw.Problem(bfw.LogSum(15), TABLE, oracle))
    assert_optimal(found, log_sum, least(log_sum, EVEN, rules=([[1, 1, 0, 0]], [0.2])))


@needs_clp
def test_shares_under_rules() -> None:
    rules = ([[1, 1, 0, 0]], [0.3])
    found = bfw.solve(bfw.Problem(bfw.LogSum(15), TABLE, bfw.shares_under_rules(rules, 0.1, 0.4)))
    assert_optimal(found, log_sum, least(log_sum, EVEN, (0.1, 0.4), rules=rules))


@pytest.mark.parametrize(("barrier", "criterion"), [(bfw.LogDet, "D"), (bfw.LogTraceInverse, "A")])
def test_designs_from_parts(barrier: Any, criterion: Any) -> None:
    found = bfw.solve(bfw.Problem(barrier(5), bfw.OuterProducts(TABLE, True), bfw.Simplex(15)))
    job = bfw.optimal_design(TABLE, criterion, intercept=True)
    assert found.objective == pytest.approx(job.objective, abs=1e-7)


def test_a_sum_of_cones() -> None:
    # u = (1, x, 1 − x, 1 + x): F = −ln(1 − x²) − 3 ln(1 − x) − ln(1 + x), least at x = −1/3.
    barrier = bfw.BarrierSum(bfw.SecondOrderCone(2), bfw.LogSum([3]), bfw.LogSum(1))
    op = bfw.WithOffset([[0], [1], [-1], [1]], [1, 0, 1, 1])
    for oracle in bfw.Box(-1, 1), bfw.BarrierDomain(1, 0.9, 1):
        assert bfw.solve(bfw.Problem(barrier, op, oracle)).x[0] == pytest.approx(-1 / 3, abs=1e-4)


def test_a_conic_hull_finds_the_center_of_an_interval() -> None:
    # b = −ln x − 2 ln(1 − x) is least at x = 1/3.
    weights = np.array([1, 2])
    b = bfw.SetBarrier(
        dimension=1,
        parameter=3,
        value=lambda x: -weights @ np.log([x[0], 1 - x[0]]) if 0 < x[0] < 1 else np.inf,
        gradient=lambda x: 2 / (1 - x) - 1 / x,
        local_norm=lambda x, w: abs(w[0]) * np.sqrt(1 / x[0] ** 2 + 2 / (1 - x[0]) ** 2),
    )
    found = bfw.solve(bfw.Problem(bfw.ConicHull(b), np.eye(2), bfw.Box([0, 1], [1, 1])))
    assert (found.converged, found.theta) == (True, 2400)
    assert found.objective == pytest.approx(400 * np.log(27 / 4), abs=found.gap + 1e-9)


@pytest.mark.parametrize("barrier", [bfw.LogSum(15), bfw.BarrierSum(bfw.LogSum(7), bfw.LogSum(8))])
@pytest.mark.parametrize("order", [1, 2])
def test_a_smooth_penalty(barrier: bfw.Barrier, order: Any) -> None:
    """The sum declares no structure, so it takes the general method."""

    def f(x: Any) -> Any:
        a, b = (x[1:], x[:-1]) if order == 1 else (x[2:] + x[:-2], 2 * x[1:-1])
        return log_sum(x) + SLOPE @ x + 3 * ((a - b) ** 2 / (a + b + abs(a - b) / 2 + 0.1)).sum()

    prior = bfw.RelativeDifference((4,), 3, gamma=0.5, epsilon=0.1, order=order)
    problem = bfw.Problem(barrier, TABLE, bfw.SmoothPenalty(prior, SLOPE, 15, 2))
    assert_optimal(bfw.solve(problem, tolerance=1e-6), f, least(f, EVEN, (1e-12, 2), total=None))


def test_matrices_as_points(random: Generator) -> None:
    identity = bfw.Problem(bfw.HermitianLogDet(2), np.eye(8), bfw.Spectraplex(2, 4, complex=True))
    assert_allclose(bfw.as_matrix(bfw.solve(identity).x, 2), 2 * np.eye(2), atol=1e-4)
    vectors = random.normal(size=(9, 2)) + 1j * random.normal(size=(9, 2))
    rho = np.array([[0.6, 0.2j], [-0.2j, 0.4]])
    means = np.einsum("ji,ik,jk->j", vectors.conj(), rho, vectors).real
    oracle = bfw.Spectraplex(2, complex=True)
    problem = bfw.Problem(bfw.LogSum(9), bfw.QuadraticMeasurements(vectors), oracle)
    assert bfw.objective(problem, bfw.flatten(rho)) == pytest.approx(-np.log(means).sum())


def test_deblurring_from_parts(random: Generator) -> None:
    counts, kernel = random.poisson(20, (3, 5)), np.array([[0.1, 0.6, 0.3]])
    oracle = bfw.WithLinearTerm(bfw.TotalVariation((3, 5), 0.05, 60), np.ones(15))
    problem = bfw.Problem(bfw.LogSum(counts.ravel()), bfw.Convolution((3, 5), kernel), oracle)
    job = bfw.poisson_deblur(counts, kernel, lambda_=0.05, max=60)
    found = bfw.solve(problem, tolerance=1e-5)
    assert found.objective == pytest.approx(job.objective, abs=found.gap + job.gap)
    means = ndimage.convolve(found.x.reshape(3, 5), kernel, mode="wrap")
    assert_allclose(means.sum(), counts.sum(), rtol=0.02)


def test_the_plain_methods_follow_the_paper() -> None:
    problem = bfw.Problem(bfw.LogSum(15), TABLE, bfw.Simplex(4))
    primal: list[bfw.Progress] = []
    dual: list[bfw.Progress] = []
    bfw.frank_wolfe(problem, tolerance=1e-3, observer=primal.append)
    bfw.mirror_descent(problem, tolerance=1e-3, observer=dual.append)
    assert len(primal) == len(dual) > 3
    x = EVEN
    for ours, mirrored in zip(primal, dual, strict=True):  # Algorithm 1, and Theorem 2.
        y = -1 / (TABLE @ x)
        direction = best_corner(TABLE.T @ y) - x
        gap, norm = -y @ TABLE @ direction, np.linalg.norm(y * (TABLE @ direction))
        assert_allclose(ours.x, x, atol=1e-10)
        assert_allclose(mirrored.y, y)
        assert mirrored.dual_objective == pytest.approx(gap - log_sum(x))
        x = x + min(gap / (norm * (gap + norm)), 1) * direction


def test_a_problem_can_be_pickled_and_shown() -> None:
    problem = bfw.Problem(bfw.LogSum(15), bfw.MatrixOperator(TABLE), bfw.Simplex(4))
    assert bfw.solve(pickle.loads(pickle.dumps(problem))).objective == bfw.solve(problem).objective
    assert "op=MatrixOperator(matrix=<array (15, 4)>), oracle=Simplex(dimension=4)" in repr(problem)
