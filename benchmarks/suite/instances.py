"""The data of the benchmarks."""

import gzip
import itertools
import subprocess
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
from numpy.random import Generator
from scipy.spatial.distance import cdist

from suite.instance import Instance, seeded, shared, with_settings
from suite.models import POLARISATIONS


def _simulated(kind: str, side: int, draw: int = 0) -> Instance:
    """Made by the runner, with the models behind the examples' samples."""

    def make(folder: Path) -> None:
        (folder / "settings.txt").write_text(f"size {side}\nseed {1 + draw}\n")
        runner = folder.parents[1] / "runner"
        subprocess.check_output([runner, f"make_{kind}", folder, "", "0"])

    name = f"{kind}-{side}x{side}" + (f"~{draw}" if draw else "")
    return Instance(name, make, lambda k: _simulated(kind, side, k))


def scanner(side: int) -> Instance:
    return _simulated("scanner", side)


def blurred_phantom(side: int) -> Instance:
    return _simulated("phantom", side)


def scale_mixture(rows: int, columns: int) -> Instance:
    """The kind that mixsqp is built for: heavy-tailed effects, seen through unit noise."""

    def write(folder: Path, random: Generator) -> None:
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

    return seeded(f"scales-{rows}x{columns}", 1, write)


def gaussian_points(rows: int, columns: int) -> Instance:
    def write(folder: Path, random: Generator) -> None:
        np.save(folder / "a.npy", random.normal(size=(rows, columns)))

    return seeded(f"gaussian-{rows}x{columns}", 2, write)


def market(periods: int, assets: int) -> Instance:
    def write(folder: Path, random: Generator) -> None:
        returns = random.normal(2e-4, 0.02, size=(periods, assets))
        np.save(folder / "a.npy", np.exp(returns))

    return seeded(f"market-{periods}x{assets}", 3, write)


def sector_market(periods: int, assets: int) -> Instance:
    """Ten sectors of at most 12% each, as the rows [G b] of b.npy, and at most 2% in an asset."""

    def write(folder: Path, random: Generator) -> None:
        sector = np.arange(assets) % 10
        common = random.normal(2e-4, 0.01, size=(periods, 1))
        by_sector = random.normal(0, 0.007, size=(periods, 10))[:, sector]
        own = random.normal(0, 0.015, size=(periods, assets))
        np.save(folder / "a.npy", np.exp(common + by_sector + own))
        np.save(folder / "b.npy", np.column_stack([np.eye(10)[:, sector], np.full(10, 0.12)]))

    return with_settings(seeded(f"sectors-{periods}x{assets}", 8, write), max_share=0.02)


def location_mixture(size: int) -> Instance:
    """A unit normal on each of some points from N(0, 5I) in five dimensions: a wide support."""

    def write(folder: Path, random: Generator) -> None:
        points = random.normal(0, 5**0.5, size=(size, 5))
        np.save(folder / "a.npy", np.exp(-cdist(points, points, "sqeuclidean") / 2))

    return seeded(f"locations-{size}x{size}", 10, write)


def transcripts(classes: int, count: int) -> Instance:
    """RNA sequencing. A gene has five transcripts on average, and a class of reads is a piece of
    one gene that most of its transcripts include. b.npy has the number of reads in each class."""

    def write(folder: Path, random: Generator) -> None:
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

    return seeded(f"genes-{classes}x{count}", 9, write)


def polytope(rows: int, columns: int) -> Instance:
    """Ax <= b, around the point c.npy, which only the Newton loop is told."""

    def write(folder: Path, random: Generator) -> None:
        a = random.normal(size=(rows, columns))
        np.save(folder / "a.npy", a)
        np.save(folder / "c.npy", inside := random.normal(size=columns))
        np.save(folder / "b.npy", a @ inside + random.uniform(0.1, 2, rows))

    return seeded(f"polytope-{rows}x{columns}", 4, write)


def flux_network(reactions: int, metabolites: int) -> Instance:
    """Sv = 0 with bounds on v, as a cdd file. Dead ends force some of the fluxes v to 0."""

    def write(folder: Path, random: Generator) -> None:
        s = np.zeros((metabolites, reactions))
        for column in s.T:
            touched = random.choice(metabolites, random.integers(2, 5), replace=False)
            column[touched] = random.choice([-2, -1, -1, 1, 1, 2], len(touched))
        lower = np.where(random.random(reactions) < 0.4, 0, -1000)
        upper = random.choice([10, 1000], reactions)
        a = np.vstack([s, np.eye(reactions), -np.eye(reactions)])
        rows = np.column_stack([np.concatenate([np.zeros(metabolites), upper, -lower]), -a])
        equalities = " ".join(map(str, range(1, metabolites + 1)))
        head = f"linearity {metabolites} {equalities}\nbegin\n{len(a)} {reactions + 1} integer"
        with gzip.open(folder / "a.ine.gz", "wt", compresslevel=1) as file:
            np.savetxt(file, rows, "%d", header=head, footer="end", comments="")

    return seeded(f"fluxes-{reactions}x{metabolites}", 0, write)


def phase(count: int, size: int) -> Instance:
    def write(folder: Path, random: Generator) -> None:
        vectors = random.normal(size=(count, size)) + 1j * random.normal(size=(count, size))
        signal = random.normal(size=size) + 1j * random.normal(size=size)
        signal *= 3 / np.linalg.norm(signal)
        np.save(folder / "a.npy", vectors)
        np.save(folder / "b.npy", random.poisson(np.abs(vectors.conj() @ signal) ** 2) * 1.0)

    return seeded(f"phase-{count}x{size}", 5, write)


def photon_counts(photons: int) -> Instance:
    """Every setting, on a cat state with a tenth of white noise."""

    def write(folder: Path, random: Generator) -> None:
        settings = np.array(list(itertools.product(range(6), repeat=photons)))
        h, v = POLARISATIONS.T
        chances = np.abs(h[settings].prod(axis=1) + v[settings].prod(axis=1)) ** 2 / 2
        means = 1000 * (0.9 * chances + 0.1 / 2**photons)
        np.save(folder / "a.npy", settings)
        np.save(folder / "b.npy", random.poisson(means))

    return seeded(f"photons-{photons}", 7, write)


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
GENOME = shared("iJO1366", a="polytopes/iJO1366.ine.gz")
PAPER_PET = shared("paper", a="pet/paper_system.mtx", b="pet/paper_counts.csv")
PHANTOM = shared("phantom", a="images/phantom.png", b="images/gaussian5.csv")
PHASE = shared("phase", a="phase/vectors.npy", b="phase/counts.csv")
