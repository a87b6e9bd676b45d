"""Bad input raises barrierfw.Error, and never crashes the interpreter."""

import contextlib
import pickle
import warnings
from typing import Any

import numpy as np
import pytest
from scipy import sparse

import barrierfw as bfw

GOOD = np.array([[1.0, 2], [2, 1], [1, 3]])
MIX = bfw.Problem(bfw.LogSum(3), GOOD, bfw.Simplex(2))

JUNK: list[Any] = [
    None, "text", b"1", [], [[]], [[1, 2], [3]], ["a"], {}, object(), 1j, [1j, 2], -1, 0, 2.5,
    np.nan, np.inf, 10**30, [np.nan] * 3, [-1, -1], [0, 0, 0], np.zeros((0, 2)), np.zeros((3, 0)),
    np.zeros((3, 2)), np.ones((2, 2, 2)), np.ones(7), np.full((3, 2), np.inf), sparse.eye_array(3),
]  # fmt: skip

DESIGN = "intercept runs repeats costs budget fixed max_share effort rules terms"
COUNTS = "prior lambda_ gamma epsilon background mask"
CALLS: list[tuple[Any, list[Any], str]] = [
    (bfw.mixture_proportions, [GOOD], "weights log prior tolerance method threads observer"),
    (
        bfw.growth_optimal_portfolio,
        [GOOD],
        "prices probabilities returns min_share max_share cash_rate borrowing complete_rows rules",
    ),
    (bfw.optimal_design, [GOOD, "A"], DESIGN),
    (bfw.judge_design, [GOOD, [1, 1, 1]], "counts"),
    (bfw.enclosing_ellipsoid, [GOOD], "max_iterations time_limit"),
    (bfw.analytic_center, [[[-1, 0], [0, -1], [1, 1]], [0, 0, 1]], "equalities"),
    (bfw.poisson_deblur, [GOOD, [[1]]], f"{COUNTS} max boundary gain offset floor normalize"),
    (bfw.pet_reconstruction, [GOOD, [1, 2, 3]], f"{COUNTS} shape"),
    (bfw.phase_retrieval, [GOOD, [1, 2, 3]], "max_trace mean_count trace"),
    (bfw.state_tomography, [list("HVD"), [1, 2, 3]], "exposure accidentals"),
    (bfw.pauli_tomography, [list("XYZ"), GOOD], "exposure qiskit_order"),
    (bfw.pauli_tomography, [list("XYZ"), list("010"), [1, 2, 3]], ""),
    (bfw.bregman_proximal_step, [bfw.Box(-1, 1), [1], 0.5], ""),
    (bfw.solve, [MIX], ""),
]
OTHERS: list[tuple[Any, list[Any]]] = [
    (bfw.fidelity, [[1, 0], [1, 1]]),
    (bfw.run_order, [[1, 2], 1]),
    (bfw.expand_model, [GOOD, "linear"]),
    (lambda levels, terms: bfw.full_factorial({"a": levels}, terms), [[1, 2], "linear"]),
    (bfw.objective, [MIX, [0.5, 0.5]]),
    (bfw.dual_objective, [MIX, [-1, -1, -1]]),
    (bfw.as_matrix, [[1, 2, 3, 4], 2]),
]
PARTS: list[tuple[Any, list[Any]]] = [
    (bfw.LogSum, [4]),
    (bfw.LogDet, [2]),
    (bfw.LogTraceInverse, [2]),
    (bfw.SecondOrderCone, [4]),
    (bfw.BarrierSum, [bfw.LogSum(1), bfw.LogSum(3)]),
    (lambda *b: bfw.ConicHull(bfw.SetBarrier(*b)), [3, 1, np.sum, np.ones_like, lambda x, w: 1]),
    (bfw.MatrixOperator, [np.eye(4)]),
    (bfw.FunctionOperator, [4, 4, np.copy, np.copy]),
    (lambda answer: bfw.FunctionOperator(4, 4, lambda x: answer, np.copy), [np.ones(4)]),
    (bfw.WithOffset, [np.eye(4), np.ones(4)]),
    (bfw.Convolution, [(2, 2), [[1]], "reflect", "direct"]),
    (bfw.OuterProducts, [np.eye(4, 2), False]),
    (bfw.QuadraticMeasurements, [np.ones((4, 2))]),
    (bfw.Simplex, [4]),
    (bfw.Box, [np.zeros(4), 1]),
    (bfw.Knapsack, [np.ones(4), 1, None, "exactly"]),
    (bfw.QuadraticBox, [bfw.Box(np.zeros(4), 1), 1, 1]),
    (bfw.ConvexHull, [np.eye(4)]),
    (bfw.Spectraplex, [2, 1]),
    (bfw.TotalVariation, [(2, 2), 1, 1]),
    (bfw.SmoothPenalty, [bfw.RelativeDifference((2, 2)), np.ones(4), 4, 4]),
    (
        lambda *prior: bfw.SmoothPenalty(bfw.RelativeDifference(*prior), np.ones(4), 4, 4),
        [(2, 2), 1, 2, 1, 1],
    ),
    (bfw.shares_under_rules, [(np.eye(1, 4), [0.5]), 0, 1]),
    (bfw.BarrierDomain, [4, 1, 2]),
    (bfw.WithLinearTerm, [bfw.Simplex(4), np.ones(4)]),
    (bfw.FunctionOracle, [np.ones(4), np.ones_like, None]),
    (lambda answer: bfw.FunctionOracle(np.ones(4), lambda cost: answer), [np.ones(4)]),
    (bfw.Polytope, [np.vstack([np.eye(4), -np.eye(4)]), np.repeat([1, 0], 4)]),
]


def spoiled(arguments: list[Any]) -> list[list[Any]]:
    places = range(len(arguments))
    return [[*arguments[:k], junk, *arguments[k + 1 :]] for k in places for junk in JUNK]


def survive(function: Any, *arguments: Any, **keywords: Any) -> None:
    """The call is refused, or else its answer is a number."""
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(bfw.Error):
        answer = function(*arguments, **keywords)
        if isinstance(answer, bfw.Result):
            assert not np.isnan([answer.objective, answer.gap]).any(), (arguments, keywords)
            assert np.isfinite(answer.x).all(), (arguments, keywords)


@pytest.mark.parametrize(("job", "good", "keywords"), CALLS, ids=[c[0].__name__ for c in CALLS])
def test_junk_in_any_argument_of_a_job(job: Any, good: list[Any], keywords: str) -> None:
    for arguments in spoiled(good):
        survive(job, *arguments, max_iterations=20)
    for keyword in ["start", *keywords.split()]:
        for junk in JUNK:
            survive(job, *good, **{"max_iterations": 20, keyword: junk})


@pytest.mark.parametrize(("function", "good"), OTHERS, ids=[c[0].__name__ for c in OTHERS])
def test_junk_in_the_other_functions(function: Any, good: list[Any]) -> None:
    function(*good)
    for arguments in spoiled(good):
        survive(function, *arguments)


@pytest.mark.parametrize(("kind", "good"), PARTS, ids=[c[0].__name__ for c in PARTS])
def test_junk_in_a_part(kind: Any, good: list[Any]) -> None:
    def solve_with(*arguments: Any) -> bfw.Result:
        part = kind(*arguments)
        barrier = part if isinstance(part, bfw.Barrier) else bfw.LogSum(4)
        op = part if isinstance(part, bfw.Operator) else np.eye(4)
        oracle = part if isinstance(part, bfw.Oracle) else bfw.Simplex(4)
        return bfw.solve(bfw.Problem(barrier, op, oracle), max_iterations=20)

    for arguments in spoiled(good):
        survive(solve_with, *arguments)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"weights": []}, "weights: it is empty"),
        ({"weights": [1, -1, 1]}, "weights, row 1: "),
        ({"method": "newton"}, "method: it must be 'fast', 'adaptive', 'exact' or 'mirror', not"),
        ({"max_iterations": 2.5}, "max_iterations: it must be a whole number, not 2.5"),
        ({"log": "no"}, "log: it must be True or False, not 'no'"),
        ({"tolerance": "1e-3"}, "tolerance: it must be a number"),
        ({"threads": 0}, "threads: "),
    ],
)
def test_the_message_names_the_place_and_the_cause(keywords: Any, message: str) -> None:
    with pytest.raises(ValueError, match=f"^{message}") as caught:
        bfw.mixture_proportions(GOOD, **keywords)
    assert type(caught.value) is bfw.Error
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_misspelt_keyword_is_not_ignored() -> None:
    misspelt: Any = {"run": 5}
    with pytest.raises(TypeError, match="unexpected keyword argument 'run'"):
        bfw.d_optimal_design(GOOD, **misspelt)


@pytest.mark.parametrize("job", [bfw.mixture_proportions, bfw.d_optimal_design])
@pytest.mark.parametrize(("part", "value"), [("indices", 99), ("indices", -1), ("indptr", 99)])
def test_a_corrupt_sparse_matrix_is_refused(job: Any, part: str, value: int) -> None:
    corrupt = sparse.csr_array(GOOD)
    getattr(corrupt, part)[1] = value
    with pytest.raises(bfw.Error, match="do not fit its shape"):
        job(corrupt)
