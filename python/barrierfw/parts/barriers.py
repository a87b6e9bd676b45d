"""The barriers f."""

from collections.abc import Callable
from numbers import Integral

import numpy as np

from barrierfw._arrays import Array, Data, matrix, sizes, vector
from barrierfw.parts.operators import Checked
from barrierfw.parts.part import Part, require_part


class Barrier(Part):
    """A logarithmically homogeneous barrier f."""


class LogSum(Barrier):
    """f(u) = −Σ wⱼ ln uⱼ. Give the weights, or their number for weights of 1."""

    def __init__(self, weights: Data) -> None:
        if isinstance(weights, Integral):
            weights = np.ones(sizes(weights, "weights") if weights else 0)
        # A rank's share may be empty. Otherwise the solve refuses that.
        super().__init__("LogSum", weights=vector(weights, "weights", may_be_empty=True))


class LogDet(Barrier):
    """f(U) = −ln det U for a symmetric U of this order, as `flatten` gives it."""

    def __init__(self, order: int) -> None:
        super().__init__("LogDet", order=order)


class HermitianLogDet(Barrier):
    """f(U) = −ln det U for a complex U of this order, as `flatten` gives it."""

    def __init__(self, order: int) -> None:
        super().__init__("HermitianLogDet", order=order)


class LogTraceInverse(Barrier):
    """f(U) = ln tr(BU⁻¹). Give a K with B = KKᵀ, or the order for B = I."""

    def __init__(self, root: Data) -> None:
        if isinstance(root, Integral):
            root = np.eye(sizes(root, "root")[0])
        super().__init__("LogTraceInverse", root=matrix(root, "root"))


class SecondOrderCone(Barrier):
    """f(t, z) = −ln(t² − ‖z‖²). The dimension counts t, which comes first."""

    def __init__(self, dimension: int) -> None:
        super().__init__("SecondOrderCone", dimension=dimension)


class SetBarrier(Part):
    """A ϑ-self-concordant barrier b of a compact convex set, for `ConicHull`.

    `parameter` is ϑ, `value(x)` is infinite outside the set's interior, `gradient(x)` is ∇b(x), and
    `local_norm(x, w)` is ⟨w, ∇²b(x) w⟩^½.
    """

    def __init__(
        self,
        dimension: int,
        parameter: float,
        value: Callable[[Array], float],
        gradient: Callable[[Array], Data],
        local_norm: Callable[[Array, Array], float],
    ) -> None:
        super().__init__(
            "SetBarrier",
            dimension=dimension,
            parameter=parameter,
            value=Checked(value, "value", may_be_infinite=True),
            gradient=Checked(gradient, "gradient"),
            local_norm=Checked(local_norm, "local_norm"),
        )


class ConicHull(Barrier):
    """f(x, t) = c² (b(x / t) − 2ϑ ln t), where t comes last. c = 20 is large enough for every b."""

    def __init__(self, b: SetBarrier, c: float = 20) -> None:
        super().__init__("ConicHull", b=require_part(b, SetBarrier, "b").description, c=c)


class BarrierSum(Barrier):
    """f(u₁, u₂, …) = f₁(u₁) + f₂(u₂) + …, where u is the uᵢ end to end."""

    def __init__(self, *terms: Barrier) -> None:
        if len(terms) < 2:
            self.description = require_part(
                terms[0] if terms else None, Barrier, "terms"
            ).description
            return
        # Halving keeps the nesting shallow, however many terms there are.
        first, rest = BarrierSum(*terms[: len(terms) // 2]), BarrierSum(*terms[len(terms) // 2 :])
        super().__init__("BarrierSum", first=first.description, rest=rest.description)
