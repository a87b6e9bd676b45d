"""Folders, and independent optima from SciPy."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import optimize

import barrierfw as bfw

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("BARRIERFW_DATA", ROOT.parent / "shared/data"))
PROGRAMS = Path(os.environ.get("BARRIERFW_BUILD", ROOT / "build/native")) / "examples"

needs_clp = pytest.mark.skipif(not bfw.has_clp, reason="built without Clp")


def least(
    f: Callable[[Any], Any],
    start: Any,
    bounds: tuple[float, float] = (0, 1),
    *,
    total: float | None = 1,
    rules: tuple[Any, Any] | None = None,
) -> float:
    """The minimum of f by SLSQP, within the bounds, with Σx = total and Gx ≤ b."""
    limits = []
    if total is not None:
        limits.append(optimize.LinearConstraint(np.ones(len(start)), total, total))
    if rules is not None:
        limits.append(optimize.LinearConstraint(rules[0], ub=rules[1]))
    found = optimize.minimize(
        f,
        start,
        method="SLSQP",
        jac="3-point",
        bounds=[bounds] * len(start),
        constraints=limits,
        options={"ftol": 1e-13, "maxiter": 1000},
    )
    return float(found.fun)


def assert_optimal(result: bfw.Result, f: Callable[[Any], Any], optimum: float) -> None:
    """The objective is f at the answer, and SciPy's optimum lies within the certificate."""
    assert result.converged
    assert result.objective == pytest.approx(f(np.asarray(result.x)), rel=1e-11, abs=1e-11)
    assert result.objective == pytest.approx(optimum, abs=result.gap + 1e-8 * result.theta)
