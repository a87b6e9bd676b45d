"""Generalized Frank–Wolfe for barrier problems, with a proven bound on every answer.

Each job is one call on arrays, sparse arrays or DataFrames, and `solve` takes a `Problem` of your
own. `Options` has the keywords that they all share, and `Result` what they all return.

>>> fit = mixture_proportions([[0.9, 0.1], [0.8, 0.3], [0.1, 0.7]])
>>> fit.converged and fit.gap <= 1e-8 * fit.theta
True
"""

from barrierfw._arrays import as_matrix, flatten
from barrierfw._native import __version__, has_clp, has_openmp, variant
from barrierfw.errors import ConvergenceWarning, DataWarning, Error
from barrierfw.jobs.deblur import DeblurResult, poisson_deblur
from barrierfw.jobs.design import (
    DesignEfficiencies,
    DesignOptions,
    DesignResult,
    d_optimal_design,
    judge_design,
    optimal_design,
)
from barrierfw.jobs.factors import Regressors, expand_model, full_factorial, run_order
from barrierfw.jobs.geometry import (
    CenterResult,
    EllipsoidResult,
    analytic_center,
    enclosing_ellipsoid,
)
from barrierfw.jobs.imaging import ImageResult
from barrierfw.jobs.mixture import MixtureResult, mixture_proportions
from barrierfw.jobs.pet import PetResult, pet_reconstruction
from barrierfw.jobs.phase import PhaseResult, phase_retrieval
from barrierfw.jobs.portfolio import PortfolioResult, growth_optimal_portfolio
from barrierfw.jobs.tomography import (
    TomographyOptions,
    TomographyResult,
    fidelity,
    pauli_tomography,
    state_tomography,
)
from barrierfw.options import Options, Progress
from barrierfw.parts.barriers import (
    Barrier,
    BarrierSum,
    ConicHull,
    HermitianLogDet,
    LogDet,
    LogSum,
    LogTraceInverse,
    SecondOrderCone,
    SetBarrier,
)
from barrierfw.parts.operators import (
    Convolution,
    FunctionOperator,
    MatrixOperator,
    Operator,
    OuterProducts,
    QuadraticMeasurements,
    WithOffset,
)
from barrierfw.parts.oracles import (
    BarrierDomain,
    Box,
    ConvexHull,
    FunctionOracle,
    Knapsack,
    Oracle,
    Polytope,
    QuadraticBox,
    RelativeDifference,
    Simplex,
    SmoothPenalty,
    Spectraplex,
    TotalVariation,
    WithLinearTerm,
    shares_under_rules,
)
from barrierfw.result import Result
from barrierfw.solvers import (
    BregmanResult,
    Problem,
    bregman_proximal_step,
    dual_objective,
    frank_wolfe,
    mirror_descent,
    objective,
    solve,
)

__all__ = [
    "Barrier",
    "BarrierDomain",
    "BarrierSum",
    "Box",
    "BregmanResult",
    "CenterResult",
    "ConicHull",
    "ConvergenceWarning",
    "ConvexHull",
    "Convolution",
    "DataWarning",
    "DeblurResult",
    "DesignEfficiencies",
    "DesignOptions",
    "DesignResult",
    "EllipsoidResult",
    "Error",
    "FunctionOperator",
    "FunctionOracle",
    "HermitianLogDet",
    "ImageResult",
    "Knapsack",
    "LogDet",
    "LogSum",
    "LogTraceInverse",
    "MatrixOperator",
    "MixtureResult",
    "Operator",
    "Options",
    "Oracle",
    "OuterProducts",
    "PetResult",
    "PhaseResult",
    "Polytope",
    "PortfolioResult",
    "Problem",
    "Progress",
    "QuadraticBox",
    "QuadraticMeasurements",
    "Regressors",
    "RelativeDifference",
    "Result",
    "SecondOrderCone",
    "SetBarrier",
    "Simplex",
    "SmoothPenalty",
    "Spectraplex",
    "TomographyOptions",
    "TomographyResult",
    "TotalVariation",
    "WithLinearTerm",
    "WithOffset",
    "__version__",
    "analytic_center",
    "as_matrix",
    "bregman_proximal_step",
    "d_optimal_design",
    "dual_objective",
    "enclosing_ellipsoid",
    "expand_model",
    "fidelity",
    "flatten",
    "frank_wolfe",
    "full_factorial",
    "growth_optimal_portfolio",
    "has_clp",
    "has_openmp",
    "judge_design",
    "mirror_descent",
    "mixture_proportions",
    "objective",
    "optimal_design",
    "pauli_tomography",
    "pet_reconstruction",
    "phase_retrieval",
    "poisson_deblur",
    "run_order",
    "shares_under_rules",
    "solve",
    "state_tomography",
    "variant",
]
