"""Phase retrieval."""

from dataclasses import dataclass
from typing import Any, Literal, Unpack

import numpy as np

from barrierfw._arrays import Array, Data, as_matrix, flatten, matrix
from barrierfw._call import run
from barrierfw._labels import aligned, axes_of
from barrierfw.errors import Error, warn
from barrierfw.options import Options
from barrierfw.result import Result


@dataclass(eq=False, repr=False, kw_only=True)
class PhaseResult(Result):
    """`x` is the matrix X that stands for ssᴴ. It is real for real vectors.

    Attributes:
        signal: The estimate of s, with its largest entry made positive.
        eigenvalues: Of X, largest first.
        max_trace: The bound on tr X that was used.
        rank: How many dimensions the vectors span. Nothing is known of the others.
    """

    signal: Array
    eigenvalues: Array
    max_trace: float
    rank: int

    def _draw(self, ax: Any) -> None:
        ax.plot(self.signal.real, label="real part")
        if np.iscomplexobj(self.signal):
            ax.plot(self.signal.imag, label="imaginary part")
            ax.legend()
        ax.set(xlabel="index", ylabel="signal")


def flat_start(start: Data, is_complex: bool) -> Array | None:
    """A start that is a matrix, as the library takes it."""
    if start is None:
        return None
    square = matrix(start, "start", allow_complex=is_complex)
    if square.shape[0] != square.shape[1]:
        raise Error("it must be a square matrix, like the result's x", "start")
    return flatten(square.astype(complex) if is_complex else square)


def phase_retrieval(
    vectors: Data,
    counts: Data,
    *,
    max_trace: float | None = None,
    mean_count: bool = False,
    trace: Literal["at_most", "exactly"] = "at_most",
    **options: Unpack[Options],
) -> PhaseResult:
    """Estimates a signal s, up to its phase, from Poisson counts with the means |aⱼᴴs|².

    Args:
        vectors: The aⱼ, as rows, real or complex.
        counts: One for each.
        max_trace: A bound on tr X. The default is too high to bind.
        mean_count: Takes the paper's bound, the mean count, instead.
        trace: "exactly" holds the trace at one of those two.
        options: See `Options`.

    >>> phase_retrieval([[1, 0], [0, 1], [1, 1], [1, -1]], [16, 9, 49, 1]).signal.round(2)
    array([4., 3.])
    """
    rows, columns = axes_of(vectors)
    values = matrix(vectors, "vectors", allow_complex=True)
    is_complex, order = values.dtype.kind == "c", values.shape[1]
    arguments = {
        "vectors": values,
        "complex": is_complex,
        "counts": aligned(counts, rows, "counts"),
        "max_trace": max_trace,
        "mean_count": mean_count,
        "trace": trace,
        "start": flat_start(options.get("start"), is_complex),
    }
    places = {"vectors": (rows, columns), "counts": (rows, None)}
    fields = run(
        "phase_retrieval", arguments, options, places, shaped=lambda x: as_matrix(x, order)
    )
    if fields["rank"] < order:
        span = f"{fields['rank']} of {order} dimensions"
        warn(f"the vectors span {span}, so they do not determine the signal")
    return PhaseResult(**fields)
