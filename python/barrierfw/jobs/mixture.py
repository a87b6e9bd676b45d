"""The proportions of a mixture."""

from dataclasses import dataclass
from typing import Any, Unpack

from barrierfw import _plots
from barrierfw._arrays import Array, Data, any_matrix
from barrierfw._call import run
from barrierfw._labels import aligned, axes_of, labelled
from barrierfw._ranks import collective
from barrierfw.options import Options
from barrierfw.result import Result


@dataclass(eq=False, repr=False, kw_only=True)
class MixtureResult(Result):
    """`x` has a proportion for each component. The objective is minus the log-posterior.

    Attributes:
        support: The positions of the components in use.
        log_likelihood: Σ wⱼ ln (Lx)ⱼ, without the prior.
        equal_components: The groups in use whose likelihoods are equal, so that the data fixes only
            their total.
    """

    support: Array
    log_likelihood: float
    equal_components: list[list[int]]

    def _draw(self, ax: Any) -> None:
        _plots.entries(ax, self.x, "proportion")


@collective
def mixture_proportions(
    likelihoods: Data,
    *,
    weights: Data = None,
    log: bool = False,
    prior: Data = None,
    **options: Unpack[Options],
) -> MixtureResult:
    """The maximum-likelihood proportions: x on the simplex that minimises −Σ wⱼ ln (Lx)ⱼ.

    Args:
        likelihoods: L, dense or sparse, with a row for each observation and a column for each
            component.
        weights: A weight, such as a frequency, for each row.
        log: The entries are logarithms. One that a sparse matrix does not store is −∞.
        prior: The parameters α ≥ 1 of a Dirichlet prior: one for each component, or one for all.
        options: See `Options`.

    >>> mixture_proportions([[1, 0], [0, 1]], weights=[3, 1]).x.round(6)
    array([0.75, 0.25])
    """
    rows, columns = axes_of(likelihoods)
    arguments = {
        "likelihoods": any_matrix(likelihoods, "likelihoods"),
        "weights": aligned(weights, rows, "weights"),
        "log": log,
        "prior": aligned(prior, columns, "prior"),
        "start": aligned(options.get("start"), columns, "start"),
    }
    by_column = (columns, None)
    places = {"likelihoods": (rows, columns), "weights": (rows, None)}
    places |= {"prior": by_column, "start": by_column}
    fields = run("mixture_proportions", arguments, options, places)
    fields["x"] = labelled(fields["x"], columns, "proportion")
    return MixtureResult(**fields)
