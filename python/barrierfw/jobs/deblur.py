"""Deblurring of photon counts."""

from dataclasses import dataclass
from typing import Literal, Unpack

import numpy as np

from barrierfw._arrays import Array, Data, numbers, sizes
from barrierfw._call import Namer, run
from barrierfw.errors import Error
from barrierfw.jobs.imaging import ImageResult, Prior, count_arguments, in_shape
from barrierfw.options import Options


@dataclass(eq=False, repr=False, kw_only=True)
class DeblurResult(ImageResult):
    """`x` is the restored image, in photons. See also `ImageResult`.

    Attributes:
        discrepancy: The misfit of x, over the misfit that Poisson noise explains.
        prior, floor, boundary: As given or chosen.
        kernel_sum: Before any normalising.
        normalized: Whether the kernel was divided by its sum.
        defects: The pixels that were masked as defects, as positions in `x.ravel()`.
        clipped_taps: How many entries of the kernel were negative, and count as 0.
    """

    discrepancy: float
    prior: Prior
    floor: float
    boundary: Literal["periodic", "reflect"]
    kernel_sum: float
    normalized: bool
    defects: Array
    clipped_taps: int


def _lines(array: Array) -> Array:
    """The matrix whose entries, column by column, are those of the array in C order."""
    lines = array.reshape(-1, array.shape[-1])
    return (lines if lines.flags.forc else np.ascontiguousarray(lines)).T


def _pixel_namer(shape: tuple[int, ...]) -> Namer:
    """Turns a place in a matrix of `_lines` into NumPy's."""

    def name(cause: str, argument: str, row: int, column: int) -> Error:
        flat = row + (column > 0) * column * shape[-1]
        if row < 0 or flat >= np.prod(shape):
            return Error(cause, argument)
        place = [int(k) for k in np.unravel_index(flat, shape)]
        return (
            Error(cause, argument, *place) if len(place) < 3 else Error(cause, f"{argument}{place}")
        )

    return name


def poisson_deblur(
    image: Data,
    kernel: Data,
    *,
    lambda_: float | None = None,
    prior: Prior | None = None,
    max: float | None = None,
    boundary: Literal["periodic", "reflect", "automatic"] = "automatic",
    gamma: float | None = None,
    epsilon: float | None = None,
    background: Data = 0,
    mask: Data = None,
    gain: float = 1,
    offset: float = 0,
    floor: float | None = None,
    mask_defects: bool | None = None,
    normalize: bool | None = None,
    **options: Unpack[Options],
) -> DeblurResult:
    """Restores an image or a volume of photon counts that a known kernel has blurred.

    Without a λ, the call chooses it and whatever else is left open, and its result says what it
    chose. With a λ and nothing else, the model is the paper's.

    Args:
        image: The counts, with any number of axes. Pixels that are NaN are left out.
        kernel: The point-spread function, with as many axes, centred on its entry `shape // 2`.
        lambda_: The weight of the prior.
        prior: "tv" for flat regions, "smooth" for photographs and cells, "curvature" for stars and
            filaments, or "none".
        max: The greatest value of a pixel. The default is too high to bind.
        boundary: What lies beyond the border.
        gamma, epsilon: The constants of the "smooth" or the "curvature" prior.
        background: The mean photons that do not come from the image: a number, or an image.
        mask: True at the pixels to leave out.
        gain, offset: The counts are (image − offset) / gain.
        floor: The least value of a pixel, such as the level of the sky.
        mask_defects: Whether to mask hot pixels and dead lines.
        normalize: Whether to scale the kernel to the sum 1.
        options: See `Options`.

    >>> blurred = [[0, 25, 50, 25, 0, 0]] * 4
    >>> poisson_deblur(blurred, [[0.25, 0.5, 0.25]], prior="none").x[0].round()
    array([  0.,   0., 100.,   0.,   0.,   0.])
    """
    counts, taps, rest = numbers(image, "image"), numbers(kernel, "kernel"), dict(options)
    for name, array in ("image", counts), ("kernel", taps):
        if array.ndim == 0 or array.size == 0:
            raise Error(
                f"it needs at least one axis and one entry, not the shape {array.shape}", name
            )
    if taps.ndim != counts.ndim:
        raise Error(
            f"it has {taps.ndim} axes, but the image has {counts.ndim}; deblur frames or colours "
            "one at a time, and a volume with a kernel of three axes",
            "kernel",
        )
    shape = counts.shape
    arguments = count_arguments(shape, background, mask, lambda_, rest)
    arguments |= {"image": counts, "kernel": taps}
    for name in "image", "kernel", "background", "mask":
        arguments[name] = None if arguments[name] is None else _lines(arguments[name])
    start = in_shape(options.get("start"), shape, "start", "image")
    arguments |= {
        "shape": sizes(shape, "image"),
        "kernel_shape": sizes(taps.shape, "kernel"),
        "start": None if start is None else start.ravel(),
        "prior": prior,
        "max": max,
        "boundary": boundary,
        "gamma": gamma,
        "epsilon": epsilon,
        "gain": gain,
        "offset": offset,
        "floor": floor,
        "mask_defects": mask_defects,
        "normalize": normalize,
    }
    pixels = dict.fromkeys(("image", "background", "mask", "start"), _pixel_namer(shape))
    pixels["kernel"] = _pixel_namer(taps.shape)
    fields = run(
        "poisson_deblur", arguments, rest, pixels, shaped=lambda x: x.reshape(shape), tolerance=1e-6
    )
    fields["x"] = fields["x"].T.reshape(shape)
    return DeblurResult(**fields)
