"""The functions h, each with its oracle."""

from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np

from barrierfw._arrays import Array, Data, matrix, numbers, positions, sizes, vector
from barrierfw._labels import rule_arguments
from barrierfw.errors import Error, require_clp
from barrierfw.parts.operators import Checked
from barrierfw.parts.part import Part, require_part


class Oracle(Part):
    """A convex h with a compact domain, over which ⟨cost, v⟩ + h(v) can be minimised."""


def _spread(value: Data, size: int, name: str) -> Array:
    """A vector, where one number stands for `size` of them."""
    values = vector(value, name)
    return np.full(size, values[0]) if values.size == 1 else values


class Simplex(Oracle):
    """The set x ≥ 0, Σ xᵢ = 1."""

    def __init__(self, dimension: int) -> None:
        super().__init__("Simplex", dimension=dimension)


class Box(Oracle):
    """The set lower ≤ x ≤ upper. A bound that is one number holds for every coordinate."""

    def __init__(self, lower: Data, upper: Data, *, dimension: int = 1) -> None:
        low, high = vector(lower, "lower"), vector(upper, "upper")
        self.dimension = max(low.size, high.size, *sizes(dimension, "dimension"))
        super().__init__(
            "Box",
            lower=_spread(low, self.dimension, "lower"),
            upper=_spread(high, self.dimension, "upper"),
        )


class Knapsack(Oracle):
    """A box, by default [0, 1]ⁿ, cut by ⟨costs, x⟩ ≤ budget, or by = budget."""

    def __init__(
        self,
        costs: Data,
        budget: float,
        box: Box | None = None,
        kind: Literal["at_most", "exactly"] = "at_most",
    ) -> None:
        prices = vector(costs, "costs")
        box = Box(0, 1, dimension=prices.size) if box is None else require_part(box, Box, "box")
        super().__init__("Knapsack", costs=prices, budget=budget, box=box.description, kind=kind)


class QuadraticBox(Oracle):
    """h(x) = Σ ½ curvatureᵢ xᵢ² + slopeᵢ xᵢ on a box."""

    def __init__(self, box: Box, curvature: Data, slope: Data = 0) -> None:
        super().__init__(
            "QuadraticBox",
            box=require_part(box, Box, "box").description,
            curvature=_spread(curvature, box.dimension, "curvature"),
            slope=_spread(slope, box.dimension, "slope"),
        )


class ConvexHull(Oracle):
    """The convex hull of the rows of `atoms`."""

    def __init__(self, atoms: Data) -> None:
        super().__init__("ConvexHull", atoms=matrix(atoms, "atoms"))


class Polytope(Oracle):
    """The bounded set a @ x <= b, within any bounds on x. It needs Clp.

    `equalities` has the positions of the rows that hold with equality, and `interior` is a start.
    """

    def __init__(
        self,
        a: Data,
        b: Data,
        *,
        equalities: Iterable[int] = (),
        lower: Data = None,
        upper: Data = None,
        interior: Data = None,
    ) -> None:
        require_clp("Polytope")
        rows = matrix(a, "A")
        given = {"lower": lower, "upper": upper, "interior": interior}
        super().__init__(
            "Polytope",
            a=rows,
            b=vector(b, "b"),
            equalities=positions(equalities, "equalities"),
            **{k: _spread(v, rows.shape[1], k) for k, v in given.items() if v is not None},
        )


def shares_under_rules(rules: tuple[Data, Data], lower: Data = 0, upper: Data = np.inf) -> Oracle:
    """The shares that sum to 1, lie within their bounds and meet G @ x <= b. It needs Clp.

    >>> from barrierfw import LogSum, Problem, solve
    >>> solve(Problem(LogSum(2), np.eye(2), shares_under_rules(([[1, 0]], [0.2])))).x.round(6)
    array([0.2, 0.8])
    """
    if not (limits := rule_arguments(rules, None)):
        raise Error("it must be given", "rules")
    count = limits["g"].shape[1]
    bounds = {"lower": _spread(lower, count, "lower"), "upper": _spread(upper, count, "upper")}
    return Oracle("shares_under_rules", **limits, **bounds)


class Spectraplex(Oracle):
    """The positive semidefinite matrices of this trace, or at most that, as by `flatten`."""

    def __init__(
        self,
        order: int,
        trace: float = 1,
        kind: Literal["at_most", "exactly"] = "exactly",
        *,
        complex: bool = False,
    ) -> None:
        super().__init__("Spectraplex", order=order, trace=trace, kind=kind, complex=complex)


class TotalVariation(Oracle):
    """h(x) = λ TV(x) on 0 ≤ x ≤ upper, for an array of this shape in C order."""

    def __init__(self, shape: tuple[int, ...], lambda_: float, upper: float) -> None:
        super().__init__(
            "TotalVariation", shape=sizes(shape, "shape"), lambda_=lambda_, upper=upper
        )


class RelativeDifference(Part):
    """The prior λ Σ w (a − b)² / (a + b + γ |a − b| + ε), for an array of this shape in C order.

    Of order 1, a and b are neighbours. Of order 2 they are p + r and 2q, for three pixels in a row.
    """

    def __init__(
        self,
        shape: tuple[int, ...],
        lambda_: float = 1,
        gamma: float = 0,
        epsilon: float = 1,
        order: Literal[1, 2] = 1,
    ) -> None:
        super().__init__(
            "RelativeDifference",
            shape=sizes(shape, "shape"),
            lambda_=lambda_,
            gamma=gamma,
            epsilon=epsilon,
            order=order,
        )


class SmoothPenalty(Oracle):
    """h(x) = ⟨slope, x⟩ + R(x) for the prior R, on 0 ≤ x ≤ upper with ⟨slope, x⟩ ≤ budget.

    The budget must cut off no optimum. For Poisson counts it is their sum, and the slope is Aᵀ1.
    """

    def __init__(self, prior: RelativeDifference, slope: Data, budget: float, upper: float) -> None:
        super().__init__(
            "SmoothPenalty",
            prior=require_part(prior, RelativeDifference, "prior").description,
            slope=numbers(slope, "slope").ravel(),
            budget=budget,
            upper=upper,
        )


class BarrierDomain(Oracle):
    """No limit but the barrier's domain, which lies between two balls about 0 of these radii."""

    def __init__(self, dimension: int, inner: float, outer: float) -> None:
        super().__init__("BarrierDomain", dimension=dimension, inner=inner, outer=outer)


class WithLinearTerm(Oracle):
    """h(x) + ⟨slope, x⟩."""

    def __init__(self, oracle: Oracle, slope: Data) -> None:
        base = require_part(oracle, Oracle, "oracle").description
        super().__init__("WithLinearTerm", oracle=base, slope=vector(slope, "slope"))


class FunctionOracle(Oracle):
    """An oracle from a callable: `minimize(cost)` returns the v that minimises ⟨cost, v⟩ + h(v).

    `start` is any point of the set. h is 0 on the set, unless `value(x)` gives it.
    """

    def __init__(
        self,
        start: Data,
        minimize: Callable[[Array], Data],
        value: Callable[[Array], float] | None = None,
    ) -> None:
        super().__init__(
            "FunctionOracle",
            start=vector(start, "start"),
            minimize=Checked(minimize, "minimize"),
            value=None if value is None else Checked(value, "value"),
        )
