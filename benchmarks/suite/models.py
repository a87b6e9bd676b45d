"""An instance's files as arrays, for the checker and the CVXPY peer alike."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import scipy.io
import scipy.sparse
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any


def load(folder: Path, name: str) -> Array:
    """Large files are mapped, not read."""
    array: Array = np.load(folder / f"{name}.npy", mmap_mode="r")
    return np.asarray(array)


def setting(folder: Path, name: str) -> float:
    lines = (folder / "settings.txt").read_text().splitlines()
    return float(dict(line.split() for line in lines)[name])


def pet_system(folder: Path) -> Sparse:
    return scipy.io.mmread(folder / "a.mtx", spmatrix=False).tocsr()


@dataclass(frozen=True)
class Deblurring:
    """(1.5) with periodic borders, on images laid out row by row."""

    counts: Array
    blur: Sparse
    differences: Sparse
    weight: float = 0.01
    brightest: float = 255


def deblurring(folder: Path) -> Deblurring:
    image, kernel = load(folder, "a"), load(folder, "b")
    pixels = np.arange(image.size).reshape(image.shape)
    centre = np.array(kernel.shape) // 2
    sources = [np.roll(pixels, tuple(at - centre), axis=(0, 1)) for at in np.ndindex(kernel.shape)]
    blur = scipy.sparse.csr_array(
        (
            np.tile(kernel.ravel(), image.size),
            np.stack(sources, axis=-1).ravel(),
            kernel.size * np.arange(image.size + 1),
        )
    )
    pick = scipy.sparse.eye_array(image.size, format="csr")
    heads = np.append(pixels[1:], pixels[:, 1:])
    tails = np.append(pixels[:-1], pixels[:, :-1])
    return Deblurring(image.ravel(), blur, pick[heads] - pick[tails])
