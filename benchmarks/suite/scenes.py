"""Seeded scenes for the imaging jobs. Each folder has the true image as truth.npy."""

import importlib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from suite import instances as data
from suite.instance import Instance, MissingDataError, shared_file
from suite.models import Array, sparse_matrix

_MARGIN = 12
"""Pixels around a scene that are blurred with it and then cut off, so light enters from outside."""


def _gaussian(sigma: float) -> Array:
    radius = int(np.ceil(4 * sigma))
    profile = np.exp(-((np.arange(-radius, radius + 1) / sigma) ** 2) / 2)
    return np.asarray(np.outer(profile, profile) / profile.sum() ** 2)


def shared_scene(name: str, sigma: float) -> Instance:
    def make(folder: Path) -> None:
        np.save(folder / "a.npy", np.load(shared_file(f"scenes/{name}.npy")).astype(float))
        np.save(folder / "truth.npy", np.load(shared_file(f"scenes/{name}_true.npy")))
        np.save(folder / "b.npy", _gaussian(sigma))

    return Instance(f"scene-{name}", make)


def exposed(name: str, draw: Callable[[], Array], peak: float, sigma: float) -> Instance:
    """A picture scaled to a peak in photons, blurred by a Gaussian, cropped and counted."""

    def make(folder: Path) -> None:
        frame = (slice(_MARGIN, -_MARGIN),) * 2
        scene = draw()
        scene = scene * peak / scene[frame].max()
        counts = np.random.default_rng(1).poisson(gaussian_filter(scene, sigma))
        np.save(folder / "a.npy", counts[frame].astype(float))
        np.save(folder / "truth.npy", scene[frame])
        np.save(folder / "b.npy", _gaussian(sigma))

    return Instance(f"scene-{name}", make)


def _sample(name: str) -> Array:
    """One of the pictures that come with scikit-image, in grey."""
    try:
        picture = np.asarray(getattr(importlib.import_module("skimage.data"), name)(), dtype=float)
    except ImportError as error:
        raise MissingDataError("its picture comes with scikit-image, one of the peers") from error
    return np.asarray(picture.mean(axis=2)) if picture.ndim == 3 else picture


def crop(name: str, top: int, left: int) -> Callable[[], Array]:
    """For a scene of 128 × 128."""
    side = 128 + 2 * _MARGIN
    return lambda: _sample(name)[top : top + side, left : left + side]


def mosaic() -> Array:
    """Four photographs of 512 × 512, for a scene of 1024 × 1024."""
    rows = (("camera", "astronaut"), ("immunohistochemistry", "brick"))
    whole = np.block([[_sample(name) for name in row] for row in rows])
    return np.pad(whole, _MARGIN, mode="reflect")


def points(count: int, width: float, sky: float, tail: float) -> Callable[[], Array]:
    """Gaussian spots on a flat sky, with brightnesses from a Pareto law of the index `tail`."""

    def draw() -> Array:
        random, side = np.random.default_rng(2), 128 + 2 * _MARGIN
        scene = np.zeros((side, side))
        scene.flat[random.integers(side**2, size=count)] = 1 + random.pareto(tail, count)
        scene = gaussian_filter(scene, width)
        return np.asarray(scene + sky * scene.max())

    return draw


def volume(depth: int, side: int) -> Instance:
    """Soft blobs on a camera's pedestal, as the runner's `deblur_volume` reads them."""

    def make(folder: Path) -> None:
        random = np.random.default_rng(3)
        noise = gaussian_filter(random.standard_normal((depth, side, side), np.float32), 4)
        scene = 20 + 150 * np.clip(noise / noise.std() - 0.5, 0, 1)
        counts = random.poisson(gaussian_filter(scene, (2, 1.2, 1.2)))
        np.save(folder / "a.npy", counts.reshape(-1, side).T.astype(float))
        (folder / "settings.txt").write_text(f"depth {depth}\n")

    return Instance(f"volume-{depth}x{side}x{side}", make)


def _head(folder: Path, side: int) -> Array:
    data.blurred_phantom(side).make(folder)
    (folder / "a.npy").unlink()
    return np.asarray(np.load(folder / "truth.npy"))


def _torso(_folder: Path, side: int) -> Array:
    """Soft organs and small lesions."""
    y, x = np.meshgrid(*[np.linspace(-1, 1, side)] * 2, indexing="ij")
    activity = np.zeros((side, side))
    for level, cx, cy, rx, ry in (
        (1, 0, 0, 0.85, 0.6),
        (1.5, -0.35, 0.1, 0.3, 0.3),
        (-0.7, 0.4, -0.1, 0.2, 0.3),
        (4, 0.1, 0.35, 0.06, 0.06),
        (4, -0.3, 0.05, 0.04, 0.04),
        (3, 0.05, -0.3, 0.03, 0.03),
    ):
        activity += level * (((x - cx) / rx) ** 2 + ((y - cy) / ry) ** 2 <= 1)
    return np.asarray(gaussian_filter(activity, side / 96))


PHANTOMS = {"head": _head, "torso": _torso}


def scan(phantom: str, side: int, counts: float) -> Instance:
    """A scan with so many counts, 30% of them from a flat background, which is in c.npy."""

    def make(folder: Path) -> None:
        truth = PHANTOMS[phantom](folder, side).ravel()
        data.scanner(side).make(folder)
        system = sparse_matrix(folder)
        truth = truth * 0.7 * counts / (system @ truth).sum()
        background = np.full(system.shape[0], 0.3 * counts / system.shape[0])
        drawn = np.random.default_rng(4).poisson(system @ truth + background)
        for name, values in (("b", drawn.astype(float)), ("c", background), ("truth", truth)):
            np.save(folder / f"{name}.npy", values)

    return Instance(f"scan-{phantom}-{side}-{counts:.0e}", make)
