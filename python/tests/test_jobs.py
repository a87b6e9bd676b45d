"""Each job's keywords, against SciPy and closed forms."""

from typing import Any

import numpy as np
import pytest
from numpy.random import Generator
from numpy.testing import assert_allclose
from scipy import sparse
from support import assert_optimal, least, needs_clp

import barrierfw as bfw


def test_mixture_with_weights_logs_and_a_prior(random: Generator) -> None:
    table, weights, prior = random.random((30, 4)), random.random(30), np.array([1.5, 2, 1.1, 3])

    def f(x: Any) -> Any:
        return -weights @ np.log(table @ x) - (prior - 1) @ np.log(x)

    fit = bfw.mixture_proportions(np.log(table), log=True, weights=weights, prior=prior)
    assert_optimal(fit, f, least(f, np.full(4, 0.25), (1e-9, 1)))
    assert fit.log_likelihood == pytest.approx(weights @ np.log(table @ fit.x))


def test_equal_components_are_named() -> None:
    assert bfw.mixture_proportions([[1, 0, 1], [0, 1, 0]]).equal_components == [[0, 2]]


def test_portfolio_with_limits_cash_and_gaps(random: Generator) -> None:
    percent = random.normal(1, 8, (40, 4))
    percent[3, 1] = np.nan
    gross = np.column_stack([1 + np.delete(percent, 3, axis=0) / 100, np.full(39, 1.001)])

    def f(x: Any) -> Any:
        return -np.log(gross @ x).sum()

    held = bfw.growth_optimal_portfolio(
        percent,
        returns="percent",
        complete_rows=True,
        min_share=-0.2,
        max_share=0.6,
        cash_rate=0.001,
        borrowing=0.1,
    )
    caps = np.vstack([np.eye(5)[:4], -np.eye(5)[4]]), [0.6] * 4 + [0.1]
    assert_optimal(held, f, least(f, np.full(5, 0.2), (-0.2, 2), rules=caps))
    assert held.dropped_rows.tolist() == [3]
    assert held.wealth == pytest.approx(np.prod(gross @ held.x))


@needs_clp
def test_portfolio_under_rules(random: Generator) -> None:
    gross = random.normal([1.05, 1.04, 1, 1], 0.05, (40, 4))
    rules = [[1, 1, 0, 0]], [0.3]

    def f(x: Any) -> Any:
        return -np.log(gross @ x).sum()

    held = bfw.growth_optimal_portfolio(gross, rules=rules)
    assert_optimal(held, f, least(f, np.full(4, 0.25), rules=rules))


@pytest.mark.parametrize("criterion", ["D", "A", "I"])
@pytest.mark.parametrize("ruled", [False, pytest.param(True, marks=needs_clp)])
def test_designs(random: Generator, criterion: Any, ruled: bool) -> None:
    points = random.normal(size=(12, 2))
    rows = np.column_stack([np.ones(12), points])
    rules = ([np.arange(12) < 8], [0.3]) if ruled else None

    def f(x: Any) -> Any:
        inverse = np.linalg.inv(rows.T * x @ rows)
        weight = np.eye(3) if criterion == "A" else rows.T @ rows / 12
        return np.log(np.linalg.det(inverse) if criterion == "D" else np.trace(weight @ inverse))

    design = bfw.optimal_design(points, criterion, intercept=True, max_share=0.2, rules=rules)
    assert_optimal(design, f, least(f, np.full(12, 1 / 12), (0, 0.2), rules=rules))
    judged = bfw.judge_design(points, design.x, intercept=True, max_share=0.2, rules=rules)
    assert getattr(judged, criterion.lower()) == pytest.approx(1, abs=1e-6)


def test_whole_runs_with_fixed_ones_and_no_repeats() -> None:
    t = np.linspace(-1, 1, 5)
    design = bfw.d_optimal_design(t, intercept=True, runs=5, fixed=[0, 0, 1, 0, 0], effort=0.5)
    assert design.x.tolist() == [2, 0, 1, 0, 2]
    assert sorted(design.run_sheet()[0]) == [-1, -1, 1, 1]
    once = bfw.d_optimal_design(t, intercept=True, runs=4, repeats=False)
    assert once.x.tolist() == [1, 1, 0, 1, 1]


def test_factors_lead_to_a_design_that_can_be_judged() -> None:
    grid = bfw.full_factorial({"heat": [-1, 0, 1], "pan": ["tin", "glass"]})
    assert grid["pan"].tolist() == ["tin", "glass"] * 3
    model = bfw.expand_model(grid, "interactions")
    assert model.terms == ["heat", "pan[glass]", "heat*pan[glass]"]
    assert_allclose(model.points[1], [-1, 1, -1])
    corners = {"pan": ["glass", "glass", "tin", "tin"], "heat": [-1, 1, -1, 1]}
    assert bfw.judge_design(grid, corners, terms="interactions").d == pytest.approx(1)
    blends = bfw.full_factorial({"a": [0, 0.5, 1], "b": [0, 0.5, 1]}, parts=["a", "b"])
    assert bfw.expand_model(blends, "linear").parts == ["a", "b"]


def test_ellipsoid_of_a_turned_box(random: Generator) -> None:
    turn = np.linalg.qr(random.normal(size=(2, 2)))[0]
    found = bfw.enclosing_ellipsoid(np.array([[3, 1], [3, -1], [-3, 1], [-3, -1]]) @ turn + [5, 7])
    assert_allclose(found.center, [5, 7], atol=1e-6)
    assert_allclose(found.shape, turn.T @ np.diag([1 / 18, 1 / 2]) @ turn, atol=1e-6)
    assert abs(found.axes[:, 0] @ turn[0]) == pytest.approx(1)
    assert found.log_volume == pytest.approx(np.log(6 * np.pi))


@needs_clp
def test_center_with_an_equality() -> None:
    a = np.vstack([-np.eye(3), [1, 2, 4]])
    for equalities in [3], np.arange(4) == 3:
        found = bfw.analytic_center(a, [0, 0, 0, 3], equalities=equalities)
        assert_allclose(found.x, [1, 0.5, 0.25], atol=1e-6)
        assert (found.tight.tolist(), found.dimension) == ([3], 2)


@needs_clp
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_center_of_a_sparse_simplex(layout: str) -> None:
    weights = np.arange(1.0, 41)
    a = sparse.coo_array(np.vstack([-np.eye(40), weights])).asformat(layout)
    found = bfw.analytic_center(a, np.append(np.zeros(40), 40), equalities=[40])
    assert_allclose(found.x, 1 / weights, rtol=1e-5)
    assert (found.converged, found.dimension) == (True, 39)


@pytest.mark.parametrize("is_complex", [False, True])
def test_phase_retrieval_finds_a_signal(random: Generator, is_complex: bool) -> None:
    vectors = random.normal(size=(40, 3)) + (1j * random.normal(size=(40, 3)) if is_complex else 0)
    signal = np.array([30, 10j if is_complex else 10, -20])
    counts = abs(vectors.conj() @ signal) ** 2
    found = bfw.phase_retrieval(vectors, counts)
    assert_allclose(found.signal, signal, atol=0.05)
    assert_allclose(found.x, np.outer(signal, signal.conj()), atol=2)
    seen: list[bfw.Progress] = []
    bfw.phase_retrieval(vectors, counts, start=found.x, observer=seen.append)
    assert_allclose(seen[0].x, found.x, atol=1e-3)
    bound = bfw.phase_retrieval(vectors, counts, max_trace=100, trace="exactly")
    assert np.trace(bound.x) == pytest.approx(100)


def test_tomography_in_its_three_forms() -> None:
    rho = np.array([[0.7, 0.1 - 0.2j], [0.1 + 0.2j, 0.3]])
    counts = np.array([[60, 40], [70, 30], [70, 30]])
    time = np.array([1, 2, 3])
    found = [
        bfw.state_tomography(list("DARLHV"), counts.ravel() + 5, accidentals=5),
        bfw.pauli_tomography(list("XYZ"), counts * time[:, None], exposure=time),
        bfw.pauli_tomography(list("XXYYZZ"), list("010101"), counts.ravel(), start=np.eye(2) / 2),
    ]
    for state in found:
        assert_allclose(state.x, rho, atol=1e-4)
        assert state.intensity == pytest.approx(100, rel=1e-4)
    assert bfw.fidelity(found[0].x, rho) == pytest.approx(1)


def test_qubit_order_and_undetermined_states() -> None:
    with pytest.warns(bfw.DataWarning, match="do not determine"):
        state = bfw.pauli_tomography(["ZZ"], ["01"], [10], qiskit_order=True)
    assert_allclose(state.x.diagonal(), [0, 0, 1, 0], atol=1e-6)
