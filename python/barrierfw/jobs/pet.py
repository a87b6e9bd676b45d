"""Emission tomography."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from barrierfw._arrays import Array, Data, numbers, sizes
from barrierfw._call import run
from barrierfw._labels import aligned, axes_of, labelled
from barrierfw._ranks import collective
from barrierfw.jobs.imaging import ImageResult, Prior, count_arguments
from barrierfw.options import Options
from barrierfw.parts.operators import as_operator


@dataclass(eq=False, repr=False, kw_only=True)
class PetResult(ImageResult):
    """`x` has the mean emissions of each voxel. See also `ImageResult`.

    Attributes:
        sensitivity: The sum of each column of the system. Where it is 0, the data says nothing.
    """

    sensitivity: Array


@collective
def pet_reconstruction(
    system: Data,
    counts: Data,
    *,
    prior: Prior = "none",
    lambda_: float | None = None,
    gamma: float | None = None,
    epsilon: float | None = None,
    background: Data = 0,
    mask: Data = None,
    shape: tuple[int, ...] | None = None,
    **options: Unpack[Options],
) -> PetResult:
    """The image x ≥ 0 of emission tomography, for Poisson counts with the means A @ x + b.

    Args:
        system: A ≥ 0, with a row for each bin and a column for each voxel. It is a dense or a
            sparse matrix, a SciPy `LinearOperator`, or one of this package's operators.
        counts: One for each bin, in any shape. Those that are NaN are left out.
        prior: Any but "none" needs the `shape`. "smooth" is the usual one.
        lambda_: The weight of the prior. By default, the one that best predicts held-out counts.
        gamma, epsilon: The constants of the "smooth" or the "curvature" prior.
        background: b, the randoms and scatter: a number, or one for each bin.
        mask: True at the bins to leave out.
        shape: That of the image or volume, whose voxels are in C order. The result's x has it.
        options: See `Options`.

    >>> pet_reconstruction([[1, 0], [0, 2]], [30, 20]).x.round(4)
    array([30., 10.])
    """
    rows, columns = axes_of(system)
    recorded, rest = np.atleast_1d(numbers(counts, "counts")), dict(options)
    arguments = count_arguments(recorded.shape, background, mask, lambda_, rest)
    for name in "background", "mask":
        arguments[name] = None if arguments[name] is None else arguments[name].ravel()[:, None]
    lengths = None if shape is None else sizes(shape, "shape")
    voxels = (-1,) if lengths is None else tuple(lengths[::-1])
    start = options.get("start")
    arguments |= {
        "system": as_operator(system, "system").description,
        "counts": recorded.ravel() if rows is None else aligned(counts, rows, "counts"),
        "prior": prior,
        "gamma": gamma,
        "epsilon": epsilon,
        "shape": lengths,
        "start": None if start is None else numbers(start, "start").ravel(),
    }
    places = {"system": (rows, columns), "counts": (rows, None), "start": (columns, None)}
    fields = run("pet_reconstruction", arguments, rest, places, shaped=lambda x: x.reshape(voxels))
    for name in "x", "sensitivity":
        flat = fields[name]
        fields[name] = labelled(flat, columns, name) if shape is None else flat.reshape(voxels)
    return PetResult(**fields)
