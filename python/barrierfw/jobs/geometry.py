"""The smallest ellipsoid around points, and the analytic center of a polytope."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Unpack

from barrierfw import _plots
from barrierfw._arrays import Array, Data, any_matrix, matrix, positions
from barrierfw._call import run
from barrierfw._labels import Labelled, aligned, axes_of, labelled
from barrierfw._ranks import collective
from barrierfw.errors import require_clp
from barrierfw.options import Options
from barrierfw.result import Result


@dataclass(eq=False, repr=False, kw_only=True)
class EllipsoidResult(Result):
    """The set (p − center)ᵀ shape (p − center) ≤ 1, which holds every point, whatever the status.

    `x` has a weight for each point.

    Attributes:
        center, shape: As above.
        axes: The unit axes, as columns, longest first.
        semi_axes: Their half-lengths.
        log_volume: The logarithm of the volume.
        log_volume_gap: It is at most this much above the least possible.
        support: The positions of the points that hold the ellipsoid in place.
    """

    center: Labelled
    shape: Array
    axes: Array
    semi_axes: Array
    log_volume: float
    log_volume_gap: float
    support: Array
    _contacts: Array = field(repr=False)  # The points in the support.

    def _draw(self, ax: Any) -> None:
        _plots.ellipse(ax, self.center, self.axes * self.semi_axes, self._contacts)


@dataclass(eq=False, repr=False, kw_only=True)
class CenterResult(Result):
    """`x` is the center. It is empty if the call was cut short before it found a point inside.

    Attributes:
        tight: The positions of the rows that hold with equality on the whole set.
        dimension: Of the set.
    """

    tight: Array
    dimension: int


@collective
def enclosing_ellipsoid(points: Data, **options: Unpack[Options]) -> EllipsoidResult:
    """The ellipsoid of least volume that contains the rows of `points`.

    >>> enclosing_ellipsoid([[2, 0], [-2, 0], [0, 1], [0, -1]]).semi_axes.round(6)
    array([2., 1.])
    """
    rows, columns = axes_of(points)
    values = matrix(points, "points")
    arguments = {"points": values, "start": aligned(options.get("start"), rows, "start")}
    places = {"points": (rows, columns), "start": (rows, None)}
    fields = run("enclosing_ellipsoid", arguments, options, places)
    fields["x"] = labelled(fields["x"], rows, "weight")
    fields["center"] = labelled(fields["center"], columns, "center")
    return EllipsoidResult(**fields, _contacts=values[fields["support"]])


def analytic_center(
    a: Data, b: Data, *, equalities: Iterable[int] = (), **options: Unpack[Options]
) -> CenterResult:
    """The x that maximises the product of the slacks in a @ x <= b. It needs Clp.

    Args:
        a, b: The inequalities. `a` may be a SciPy sparse array. A flat set gets the center of its
            relative interior.
        equalities: The positions of rows that hold with equality. Implied ones need not be named.
        options: See `Options`.

    >>> analytic_center([[-1, 0], [0, -1], [1, 1]], [0, 0, 3]).x.round(6)
    array([1., 1.])
    """
    require_clp("analytic_center")
    rows, columns = axes_of(a)
    arguments = {
        "a": any_matrix(a, "A"),
        "b": aligned(b, rows, "b"),
        "equalities": positions(equalities, "equalities"),
        "start": aligned(options.get("start"), columns, "start"),
    }
    places = {"A": (rows, columns), "b": (rows, None), "start": (columns, None)}
    fields = run("analytic_center", arguments, options, places)
    fields["x"] = labelled(fields["x"], columns, "center")
    return CenterResult(**fields)
