"""What deblurring and emission tomography have in common."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from barrierfw import _plots
from barrierfw._arrays import Array, Data, numbers
from barrierfw.errors import Error
from barrierfw.result import Result

Prior: TypeAlias = Literal["tv", "smooth", "curvature", "none"]


@dataclass(eq=False, repr=False, kw_only=True)
class ImageResult(Result):
    """What deblurring and PET have in common. The certificate is for the model that it names.

    Attributes:
        lambda_: The weight of the prior, as given or chosen.
        gamma, epsilon: The constants of the "smooth" or the "curvature" prior, and otherwise 0.
        max: The bound on a pixel.
        missing: How many counts were NaN.
        clipped: How many were below 0, or below the offset, and count as 0.
    """

    lambda_: float
    gamma: float
    epsilon: float
    max: float
    missing: int
    clipped: int

    def _draw(self, ax: Any) -> None:
        _plots.image(ax, np.asarray(self.x), "photons")


# The C++ name is a keyword of Python, but getattr() and ** can spell it.
setattr(ImageResult, "lambda", property(lambda result: result.lambda_))


def in_shape(value: Data, shape: tuple[int, ...], name: str, of: str) -> Array | None:
    """An array with this shape, or with that many entries in a row."""
    if value is None:
        return None
    array = numbers(value, name)
    if array.shape != shape and not (
        array.size == np.prod(shape) and 1 in (array.ndim, len(shape))
    ):
        raise Error(f"its shape is {array.shape}, but that of the {of} is {shape}", name)
    return array.reshape(shape)


def count_arguments(
    shape: tuple[int, ...], background: Data, mask: Data, lambda_: object, options: dict[str, Any]
) -> dict[str, Any]:
    """The arguments that go with counts of this shape, and λ under either of its names."""
    if "lambda" in options and lambda_ is not None:
        raise Error("it is another name for lambda_, so give only one of them", "lambda")
    level = numbers(0 if background is None else background, "background")
    levels = level.reshape(1) if level.size == 1 else in_shape(level, shape, "background", "counts")
    masked = in_shape(mask, shape, "mask", "counts")
    return {
        "lambda_": options.pop("lambda", lambda_),
        "background": levels,
        "mask": None if masked is None else masked != 0,
    }
