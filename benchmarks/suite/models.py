"""An instance's files as arrays, for the checker and the peers alike."""

import functools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import scipy.io
import scipy.sparse
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any


@functools.lru_cache(8)
def load(folder: Path, name: str) -> Array:
    """Large files are mapped, not read."""
    array: Array = np.load(folder / f"{name}.npy", mmap_mode="r")
    return np.asarray(array)


def setting(folder: Path, name: str, otherwise: float = math.nan) -> float:
    path = folder / "settings.txt"
    lines = path.read_text().splitlines() if path.exists() else []
    return float(dict(line.split() for line in lines).get(name, otherwise))


@functools.lru_cache(1)
def sparse_matrix(folder: Path) -> Sparse:
    return scipy.io.mmread(folder / "a.mtx", spmatrix=False).tocsr()


@dataclass(frozen=True)
class RelativeDifference:
    """The prior `smooth` on a square image: λ Σ w (p − q)² / (p + q + 2 |p − q| + ε)."""

    side: int
    weight: float
    epsilon: float

    def __call__(self, x: Array) -> tuple[float, Array]:
        """The value and the gradient."""
        value, gradient = 0.0, np.zeros_like(x)
        for step, weights in self._pairs:
            p, q = x[step:], x[:-step]
            difference = p - q
            ratio = difference / (p + q + 2 * np.abs(difference) + self.epsilon)
            weighted = weights * ratio
            value += weighted @ difference
            odd, even = 2 * weighted * (1 - np.abs(ratio)), weighted * ratio
            gradient[step:] += odd - even
            gradient[:-step] -= odd + even
        return value, gradient

    @functools.cached_property
    def _pairs(self) -> list[tuple[int, Array]]:
        """For each direction, its step in the flat image, and λw, which is 0 across the border."""
        column, pairs = np.arange(self.side**2) % self.side, []
        for down, across in (0, 1), (1, -1), (1, 0), (1, 1):
            step = down * self.side + across
            inside = (column + across >= 0) & (column + across < self.side)
            pairs.append((step, self.weight / math.hypot(down, across) * inside[:-step]))
        return pairs


@functools.lru_cache(1)
def pet_prior(folder: Path) -> RelativeDifference | None:
    if (weight := setting(folder, "lambda", 0)) == 0:
        return None
    return RelativeDifference(int(setting(folder, "size")), weight, setting(folder, "epsilon"))


POLARISATIONS = np.array([[2**0.5, 0, 1, 1, 1, 1], [0, 2**0.5, 1, -1, 1j, -1j]]).T / 2**0.5
"""H, V, D, A, R and L, as rows."""


@functools.lru_cache(1)
def polariser_vectors(folder: Path) -> Array:
    """The state that each setting lets pass, as a row."""
    settings = load(folder, "a")
    vectors = np.ones((len(settings), 1))
    for letters in settings.T:
        vectors = (vectors[:, :, None] * POLARISATIONS[letters, None]).reshape(len(settings), -1)
    return vectors


@dataclass(frozen=True)
class Deblurring:
    """(1.5) with periodic borders, on images laid out row by row."""

    counts: Array
    blur: Sparse
    differences: Sparse
    weight: float = 0.01
    brightest: float = 255


@functools.lru_cache(1)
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
