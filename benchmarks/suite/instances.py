"""Seeded data for the benchmarks. An instance is a folder of files, a.npy and often b.npy."""

import itertools
import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from PIL import Image
from scipy.spatial.distance import cdist

from suite.contestants import ROOT
from suite.models import pet_system


@dataclass(frozen=True)
class Instance:
    name: str
    make: Callable[[Path], None]


class MissingDataError(Exception):
    """The test data, which the repository does not carry, is absent."""


def shared_file(name: str) -> Path:
    path = Path(os.environ.get("BARRIERFW_DATA", ROOT.parent / "shared/data")) / name
    if not path.exists():
        raise MissingDataError(f"the test data has no {name}; set BARRIERFW_DATA to its folder")
    return path


def shared(name: str, header_lines: int = 0, **files: str) -> Instance:
    """Files of the test data, in the forms that every contestant reads."""

    def convert(source: Path, target: Path) -> None:
        if source.suffix == ".csv":
            np.save(target, np.loadtxt(source, delimiter=",", skiprows=header_lines))
        elif source.suffix == ".png":
            np.save(target, np.asarray(Image.open(source), dtype=float))
        else:
            target.with_suffix(source.suffix).symlink_to(source.resolve())

    def make(folder: Path) -> None:
        for stem, source in files.items():
            convert(shared_file(source), folder / f"{stem}.npy")

    return Instance(name, make)


def size(folder: Path) -> int:
    """The bytes of an instance's data, in memory."""
    if (folder / "a.mtx").exists():
        return int(12 * pet_system(folder).nnz)
    return sum(file.stat().st_size for file in folder.glob("[ab].*"))


def with_settings(instance: Instance, **settings: float) -> Instance:
    """The runner reads these from settings.txt."""

    def make(folder: Path) -> None:
        instance.make(folder)
        (folder / "settings.txt").write_text("".join(f"{k} {v}\n" for k, v in settings.items()))

    return Instance("".join([instance.name, *(f",{k}={v:g}" for k, v in settings.items())]), make)


def memory(size: float) -> Instance:
    """No data, but a number of bytes. It is rounded so that runs share their instances."""
    return with_settings(Instance("memory", lambda _: None), bytes=float(f"{size:.2g}"))


def _simulated(kind: str, side: int) -> Instance:
    """Made by the runner, with the models behind the examples' samples."""

    def make(folder: Path) -> None:
        (folder / "settings.txt").write_text(f"size {side}\n")
        runner = folder.parents[1] / "runner"
        subprocess.check_output([runner, f"make_{kind}", folder, "", "0"])

    return Instance(f"{kind}-{side}x{side}", make)


def scanner(side: int) -> Instance:
    return _simulated("scanner", side)


def blurred_phantom(side: int) -> Instance:
    return _simulated("phantom", side)


def scale_mixture(rows: int, columns: int) -> Instance:
    """The kind that mixsqp is built for: heavy-tailed effects, seen through unit noise."""

    def make(folder: Path) -> None:
        random = np.random.default_rng(1)
        kind = random.integers(4, size=rows)
        effects = np.choose(
            kind,
            [random.normal(size=rows)] * 2
            + [random.standard_t(4, rows), random.standard_t(6, rows)],
        )
        seen = effects + random.normal(size=rows)
        scales = np.geomspace(0.1, 2 * np.abs(seen).max(), columns - 1)
        variances = 1 + np.append(0, scales) ** 2
        likelihoods = np.outer(seen**2, -0.5 / variances)
        np.exp(likelihoods, out=likelihoods)
        likelihoods /= np.sqrt(variances)
        likelihoods /= likelihoods.max(axis=1, keepdims=True)
        np.save(folder / "a.npy", likelihoods)

    return Instance(f"scales-{rows}x{columns}", make)


def gaussian_points(rows: int, columns: int) -> Instance:
    def make(folder: Path) -> None:
        np.save(folder / "a.npy", np.random.default_rng(2).normal(size=(rows, columns)))

    return Instance(f"gaussian-{rows}x{columns}", make)


def market(periods: int, assets: int) -> Instance:
    def make(folder: Path) -> None:
        returns = np.random.default_rng(3).normal(2e-4, 0.02, size=(periods, assets))
        np.save(folder / "a.npy", np.exp(returns))

    return Instance(f"market-{periods}x{assets}", make)


def sector_market(periods: int, assets: int) -> Instance:
    """Ten sectors of at most 12% each, as the rows [G b] of b.npy, and at most 2% in an asset."""

    def make(folder: Path) -> None:
        random = np.random.default_rng(8)
        sector = np.arange(assets) % 10
        common = random.normal(2e-4, 0.01, size=(periods, 1))
        by_sector = random.normal(0, 0.007, size=(periods, 10))[:, sector]
        own = random.normal(0, 0.015, size=(periods, assets))
        np.save(folder / "a.npy", np.exp(common + by_sector + own))
        np.save(folder / "b.npy", np.column_stack([np.eye(10)[:, sector], np.full(10, 0.12)]))

    return with_settings(Instance(f"sectors-{periods}x{assets}", make), max_share=0.02)


def location_mixture(size: int) -> Instance:
    """A unit normal on each of some points from N(0, 5I) in five dimensions: a wide support."""

    def make(folder: Path) -> None:
        points = np.random.default_rng(10).normal(0, 5**0.5, size=(size, 5))
        np.save(folder / "a.npy", np.exp(-cdist(points, points, "sqeuclidean") / 2))

    return Instance(f"locations-{size}x{size}", make)


def transcripts(classes: int, count: int) -> Instance:
    """RNA sequencing. A gene has five transcripts on average, and a class of reads is a piece of
    one gene that most of its transcripts include. b.npy has the number of reads in each class."""

    def make(folder: Path) -> None:
        random = np.random.default_rng(9)
        gene = np.cumsum(random.random(count) < 0.2)
        anchor = np.sort(random.integers(count, size=classes))
        first, end = (np.searchsorted(gene, gene[anchor], side) for side in ("left", "right"))
        rows = np.repeat(np.arange(classes), end - first)
        columns = first[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)
        kept = (columns == anchor[rows]) | (random.random(len(rows)) < 0.65)
        fits = scipy.sparse.csr_array(
            (np.ones(kept.sum()), (rows[kept], columns[kept])), shape=(classes, count)
        )
        pieces = random.uniform(30, 300, classes)
        reads = random.poisson(0.01 * pieces * (fits @ random.lognormal(0, 2, count)))
        scipy.io.mmwrite(folder / "a.mtx", fits * (1 / (100 + pieces @ fits)), precision=6)
        np.save(folder / "b.npy", 1.0 + reads)

    return Instance(f"genes-{classes}x{count}", make)


def polytope(rows: int, columns: int) -> Instance:
    """Ax <= b, around a point that is not the origin."""

    def make(folder: Path) -> None:
        random = np.random.default_rng(4)
        a = random.normal(size=(rows, columns))
        np.save(folder / "a.npy", a)
        np.save(folder / "b.npy", a @ random.normal(size=columns) + random.uniform(0.1, 2, rows))

    return Instance(f"polytope-{rows}x{columns}", make)


def phase(count: int, size: int) -> Instance:
    def make(folder: Path) -> None:
        random = np.random.default_rng(5)
        vectors = random.normal(size=(count, size)) + 1j * random.normal(size=(count, size))
        signal = random.normal(size=size) + 1j * random.normal(size=size)
        signal *= 3 / np.linalg.norm(signal)
        np.save(folder / "a.npy", vectors)
        np.save(folder / "b.npy", random.poisson(np.abs(vectors.conj() @ signal) ** 2) * 1.0)

    return Instance(f"phase-{count}x{size}", make)


def photon_counts(photons: int) -> Instance:
    """Every setting, on a cat state with a tenth of white noise."""

    def make(folder: Path) -> None:
        settings = np.array(list(itertools.product(range(6), repeat=photons)))
        h, v = np.array([[2**0.5, 0, 1, 1, 1, 1], [0, 2**0.5, 1, -1, 1j, -1j]]) / 2**0.5
        chances = np.abs(h[settings].prod(axis=1) + v[settings].prod(axis=1)) ** 2 / 2
        means = 1000 * (0.9 * chances + 0.1 / 2**photons)
        np.save(folder / "a.npy", settings)
        np.save(folder / "b.npy", np.random.default_rng(7).poisson(means))

    return Instance(f"photons-{photons}", make)


def csv_file(megabytes: int) -> Instance:
    """Twenty columns of numbers with 9 digits."""

    def make(folder: Path) -> None:
        block = np.random.default_rng(6).normal(size=(4000, 20))
        text = "".join(",".join(f"{value:.9g}" for value in row) + "\n" for row in block)
        with (folder / "a.csv").open("w") as file:
            for _ in range(1 + megabytes * 10**6 // len(text)):
                file.write(text)

    return Instance(f"csv-{megabytes}MB", make)


NYSE = shared("nyse_o", a="portfolio/nyse_o.csv", header_lines=1)
POLYNOMIAL = shared("polynomial10", a="design/polynomial10.npy")
UNIT_VECTORS = shared("unit_vectors", a="reported/unit_vectors.npy")
PAPER_PET = shared("paper", a="pet/paper_system.mtx", b="pet/paper_counts.csv")
PHANTOM = shared("phantom", a="images/phantom.png", b="images/gaussian5.csv")
PHASE = shared("phase", a="phase/vectors.npy", b="phase/counts.csv")
