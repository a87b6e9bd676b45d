"""Problems that are composed from parts, and their solvers."""

from dataclasses import dataclass
from typing import Any, Unpack

from barrierfw._arrays import Array, Data, vector
from barrierfw._call import call, run
from barrierfw._ranks import collective
from barrierfw.options import Options
from barrierfw.parts.barriers import Barrier
from barrierfw.parts.operators import as_operator
from barrierfw.parts.oracles import Oracle
from barrierfw.parts.part import require_part
from barrierfw.result import Result


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise F(x) = f(Ax) + h(x) + constant.

    Attributes:
        barrier: f.
        op: A: an `Operator`, a dense or a sparse matrix, or a SciPy `LinearOperator`.
        oracle: h.
        constant: It only shifts the objective.
    """

    barrier: Barrier
    op: Data
    oracle: Oracle
    constant: float = 0


@dataclass(eq=False, repr=False, kw_only=True)
class BregmanResult(Result):
    """`x` is a subgradient of ξ at the answer, and the objective is that of the step's dual.

    Attributes:
        point: The next iterate of the proximal-point method.
        value: ξ(point) + D(point, center) / β, at most `gap` above its minimum.
    """

    point: Array
    value: float


def _arguments(problem: Problem) -> dict[str, Any]:
    require_part(problem, Problem, "problem")
    return {
        "barrier": require_part(problem.barrier, Barrier, "barrier").description,
        "op": as_operator(problem.op, "operator").description,
        "oracle": require_part(problem.oracle, Oracle, "oracle").description,
        "constant": problem.constant,
    }


@collective
def solve(problem: Problem, **options: Unpack[Options]) -> Result:
    """Minimises F as fast as the parts' structure allows, or by the plain `method` asked for.

    >>> from barrierfw import Box, LogSum
    >>> solve(Problem(LogSum(2), [[1, 1], [1, -1]], Box([1, -0.5], [2, 0.5]))).x.round(6) + 0
    array([2., 0.])
    """
    return Result(**run("solve", _arguments(problem), options))


def frank_wolfe(problem: Problem, **options: Unpack[Options]) -> Result:
    """The paper's Algorithm 1, which needs O(1/ε) iterations. `method="exact"` searches each line.

    >>> from barrierfw import LogSum, Simplex
    >>> problem = Problem(LogSum([3, 1]), [[1, 0], [0, 1]], Simplex(2))
    >>> frank_wolfe(problem, tolerance=1e-3).x.round(2)
    array([0.75, 0.25])
    """
    options["method"] = options.get("method") or "adaptive"
    return solve(problem, **options)


def mirror_descent(problem: Problem, **options: Unpack[Options]) -> Result:
    """The paper's Algorithm 2, on the dual. Its answer is `y`, and an observer sees its iterates.

    >>> from barrierfw import LogSum, Simplex
    >>> problem = Problem(LogSum([3, 1]), [[1, 0], [0, 1]], Simplex(2))
    >>> mirror_descent(problem, tolerance=1e-3).y.round(1)
    array([-4., -4.])
    """
    options["method"] = options.get("method") or "mirror"
    return solve(problem, **options)


def objective(problem: Problem, x: Data) -> float:
    """F(x), which is infinite outside its domain.

    >>> from barrierfw import LogSum, Simplex
    >>> objective(Problem(LogSum(2), [[1, 0], [0, 1]], Simplex(2)), [1, 0])
    inf
    """
    return float(call("objective", _arguments(problem) | {"x": vector(x, "x")}))


def dual_objective(problem: Problem, y: Data) -> float:
    """d(y) at any y, or an upper bound on it if the oracle is inexact. −d(y) ≤ F*.

    >>> from barrierfw import LogSum, Simplex
    >>> dual_objective(Problem(LogSum(1), [[1]], Simplex(1)), [-1])
    0.0
    """
    return float(call("dual_objective", _arguments(problem) | {"y": vector(y, "y")}))


def bregman_proximal_step(
    conjugate: Oracle, center: Data, beta: float, **options: Unpack[Options]
) -> BregmanResult:
    """Minimises ξ(p) + D(p, center) / β over p > 0, where D is the divergence of Burg's entropy.

    ξ is given by its conjugate: ξ(p) = max ⟨p, s⟩ − h(s) for the oracle h. Here ξ(p) = |p − 2|:

    >>> from barrierfw import Box, WithLinearTerm
    >>> bregman_proximal_step(WithLinearTerm(Box(-1, 1), [2]), [1], 0.25).point.round(4)
    array([1.3333])
    """
    arguments = {
        "conjugate": require_part(conjugate, Oracle, "conjugate").description,
        "center": vector(center, "center"),
        "beta": beta,
    }
    return BregmanResult(**run("bregman_proximal_step", arguments, options))
