"""The operators A."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from barrierfw._arrays import Array, Data, any_matrix, matrix, numbers, sizes, vector
from barrierfw.errors import Error
from barrierfw.parts.part import Part


class Operator(Part):
    """A linear map A. Wherever one is wanted, a matrix or a SciPy `LinearOperator` will do."""


@dataclass(repr=False)
class Checked:
    """A user's function, whose answers are converted and must be finite, or +∞ if allowed."""

    function: Callable[..., Data]
    name: str
    may_be_infinite: bool = False

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise Error("it must be callable", self.name)

    def __call__(self, *arguments: Array) -> Array:
        answer = numbers(self.function(*arguments), f"the result of {self.name}").ravel()
        sound = answer > -np.inf if self.may_be_infinite else np.isfinite(answer)
        if not sound.all():
            row = int(np.argmin(sound))
            raise Error(f"{answer[row]} is not finite", f"the result of {self.name}", row)
        return answer

    def __repr__(self) -> str:
        return repr(self.function)


class MatrixOperator(Operator):
    """x ↦ Ax for a dense or a sparse matrix."""

    def __init__(self, matrix: Data, *, name: str = "operator") -> None:
        super().__init__("MatrixOperator", matrix=any_matrix(matrix, name))


class FunctionOperator(Operator):
    """A matrix-free operator: `apply(x)` returns Ax, and `adjoint(y)` returns Aᵀy."""

    def __init__(
        self, rows: int, cols: int, apply: Callable[[Array], Data], adjoint: Callable[[Array], Data]
    ) -> None:
        super().__init__(
            "FunctionOperator",
            rows=rows,
            cols=cols,
            apply=Checked(apply, "apply"),
            adjoint=Checked(adjoint, "adjoint"),
        )


class WithOffset(Operator):
    """x ↦ Ax + b."""

    def __init__(self, op: Data, offset: Data) -> None:
        base, shift = as_operator(op, "op"), vector(offset, "offset", may_be_empty=True)
        super().__init__("WithOffset", op=base.description, offset=shift)


class Convolution(Operator):
    """The convolution of an array of this shape, in C order, with a kernel of as many axes."""

    def __init__(
        self,
        shape: tuple[int, ...],
        kernel: Data,
        boundary: Literal["periodic", "reflect"] = "periodic",
        method: Literal["fastest", "direct", "fourier"] = "fastest",
    ) -> None:
        lengths, taps = sizes(shape, "shape"), numbers(kernel, "kernel")
        if taps.ndim != len(lengths):
            raise Error(f"it has {taps.ndim} axes, but the shape has {len(lengths)}", "kernel")
        super().__init__(
            "Convolution",
            shape=lengths,
            kernel=taps.ravel(),
            kernel_shape=sizes(taps.shape, "kernel"),
            boundary=boundary,
            method=method,
        )


class OuterProducts(Operator):
    """x ↦ Σ xᵢaᵢaᵢᵀ for the rows aᵢ of `points`, with a 1 in front of each if `intercept`."""

    def __init__(self, points: Data, intercept: bool = False) -> None:
        super().__init__("OuterProducts", points=matrix(points, "points"), intercept=intercept)


class QuadraticMeasurements(Operator):
    """X ↦ (aⱼᴴXaⱼ)ⱼ for the rows aⱼ of `vectors`. X is complex if they are."""

    def __init__(self, vectors: Data) -> None:
        values = matrix(vectors, "vectors", allow_complex=True)
        super().__init__("QuadraticMeasurements", vectors=values, complex=values.dtype.kind == "c")


def as_operator(value: Data, name: str) -> Operator:
    """An operator, from whatever stands for one."""
    if isinstance(value, Operator):
        return value
    if all(hasattr(type(value), member) for member in ("matvec", "rmatvec")):
        rows, cols = value.shape
        return FunctionOperator(rows, cols, value.matvec, value.rmatvec)
    return MatrixOperator(value, name=name)
