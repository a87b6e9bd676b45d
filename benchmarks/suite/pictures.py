"""How good the pictures are when the library chooses everything, and what that choice costs."""

import itertools
import math
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.signal import fftconvolve

from suite import scenes
from suite.bench import USUAL, Bench, Mode
from suite.contestants import Contestant, runner
from suite.instance import Instance, data_bytes
from suite.models import Array, sparse_matrix
from suite.report import Figure, Table, number, seconds

_CHOSEN = runner("deblur_chosen")
_SKIMAGE = Contestant("scikit-image", (sys.executable, "-m", "peers.skimage_peer"), is_peer=True)

_SHARED = tuple(
    scenes.shared_scene(name, 2 if name in ("stars", "filaments") else 1.5)
    for name in ("dim_photo", "photo", "bright_photo", "galaxies", "stars", "filaments")
)
_OWN = (
    scenes.exposed("astronaut", scenes.crop("astronaut", 40, 150), 1000, 2),
    scenes.exposed("cat", scenes.crop("chelsea", 60, 120), 200, 1.2),
    scenes.exposed("coffee", scenes.crop("coffee", 150, 250), 500, 1.5),
    scenes.exposed("coins", scenes.crop("coins", 90, 90), 60, 1.5),
    scenes.exposed("print", scenes.crop("page", 20, 100), 3000, 1),
    scenes.exposed("cell", scenes.crop("cell", 300, 340), 100, 2),
    scenes.exposed("tissue", scenes.crop("immunohistochemistry", 250, 60), 2000, 1.5),
    scenes.exposed("deep_field", scenes.crop("hubble_deep_field", 400, 300), 3000, 1.2),
    scenes.exposed("star_field", scenes.points(150, 0.6, 1e-3, 1.5), 5000, 1.5),
    scenes.exposed("vesicles", scenes.points(80, 1.2, 0.05, 5), 150, 1.5),
)


def _decibels(image: Array, truth: Array) -> float:
    return 10 * math.log10(truth.max() ** 2 / np.mean((image - truth) ** 2))


def _best_richardson_lucy(counts: Array, kernel: Array, truth: Array) -> float:
    """On the mirrored image, at the step that is closest to the truth. The kernel is symmetric."""

    def blur(image: Array) -> Array:
        mirrored = np.pad(image, len(kernel) // 2, mode="symmetric")
        return np.asarray(np.maximum(fftconvolve(mirrored, kernel, mode="valid"), 1e-12))

    x, best = np.full_like(counts, counts.mean()), -math.inf
    for _ in range(2000):
        x *= blur(counts / blur(x))
        best = max(best, now := _decibels(x, truth))
        if now < best - 0.05:
            break
    return best


def _db(value: float) -> Figure:
    return Figure(value, f"{value:.1f}")


def _scenes(bench: Bench) -> Iterator[Table]:
    table = Table(
        "scenes",
        "Deblurring with no setting but the kernel",
        "PSNR in dB. Richardson–Lucy is stopped by looking at the truth, which no user can do.\n"
        "The last column is the error in the total flux.",
        ("Scene", "Input", "Richardson–Lucy", "barrierfw", "Flux"),
    )
    for group, members in (("test data", _SHARED), ("other scenes", _OWN)):
        if not bench.wants(f"pictures/scenes/{group.replace(' ', '_')}", USUAL):
            continue
        rows: list[tuple[float, float, float]] = []
        for scene in members:
            name = scene.name.removeprefix("scene-")
            if (x := bench.solve(_CHOSEN, scene).x) is None:
                continue
            counts, kernel, truth = (
                np.load(bench.folder(scene) / f"{stem}.npy") for stem in ("a", "b", "truth")
            )
            before, after = _decibels(counts, truth), _decibels(x, truth)
            rows.append((before, _best_richardson_lucy(counts, kernel, truth), after))
            flux = float(x.sum() / truth.sum() - 1)
            table.add(name, *map(_db, rows[-1]), Figure(flux, f"{flux:+.1%}"))
            yield table
        if rows:
            means = [statistics.mean(column) for column in zip(*rows, strict=True)]
            table.add(f"mean of the {group}", *map(_db, means), "–")
            yield table


def _least_em_error(folder: Path, side: int) -> float:
    """EM with its stopping step and the width of a Gaussian filter both chosen from the truth."""
    system = sparse_matrix(folder)
    counts, background, truth = (np.load(folder / f"{stem}.npy") for stem in ("b", "c", "truth"))
    sensitivity = system.sum(axis=0)
    x = np.full(side**2, counts.sum() / sensitivity.sum())
    least, best_step, next_look = math.inf, 0, 1.0
    for step in range(1, 2001):
        x *= system.T @ (counts / (system @ x + background)) / sensitivity
        if step < next_look:
            continue
        next_look = 1.08 * step
        for width in np.arange(0, 2.5, 0.1):
            smooth = gaussian_filter(x.reshape(side, side), width).ravel()
            if (error := float(np.linalg.norm(smooth - truth))) < least:
                least, best_step = error, step
        if step > 2 * best_step + 10:
            break
    return least


def _scans(bench: Bench) -> Iterator[Table]:
    table = Table(
        "scans",
        "PET with a 30% background",
        "The error is the distance to the truth, over the truth's norm. barrierfw has the prior\n"
        "`smooth` and chooses λ. EM's stopping step and Gaussian filter are chosen from the truth.",
        ("Phantom", "Counts", "EM", "barrierfw", "Ratio"),
    )
    side = 16 if bench.mode == Mode.SMOKE else 96
    for phantom, power in itertools.product(scenes.PHANTOMS, (5, 6, 7)):
        modes = USUAL | Mode.SMOKE if (phantom, power) == ("torso", 5) else USUAL
        if not bench.wants(f"pictures/scans/{phantom}-1e{power}", modes):
            continue
        scan = scenes.scan(phantom, side, 10.0**power)
        if (x := bench.solve(runner("pet_chosen"), scan).x) is None:
            continue
        truth = np.load(bench.folder(scan) / "truth.npy")
        size = float(np.linalg.norm(truth))
        ours = float(np.linalg.norm(x.ravel() - truth)) / size
        em = _least_em_error(bench.folder(scan), side) / size
        cells = (number(em), number(ours), number(ours / em))
        table.add(f"{phantom}, {side}²", f"1e{power}", *cells)
        yield table


def _costs(bench: Bench) -> Iterator[Table]:
    table = Table(
        "picture_costs",
        "The cost of the automatic call",
        "The photograph is a mosaic of four, under a Gaussian of 1.5 pixels. The peer is\n"
        "scikit-image's `richardson_lucy` at its defaults. Peak memory includes the data.",
        ("Cost", "barrierfw", "scikit-image"),
    )
    for peak in (255, 5000):
        photograph = scenes.exposed(f"mosaic-{peak}", scenes.mosaic, peak, 1.5)
        wanted = bench.wants(f"pictures/time/peak-{peak}", USUAL)
        if not (wanted and bench.with_peers and bench.has(photograph)):
            continue
        ours = bench.solve(_CHOSEN, photograph)["seconds"]
        peer = bench.run(_SKIMAGE, photograph)["seconds"]
        text = f"time for a 1024² photograph with a peak of {peak:,} photons"
        table.add(text, seconds(ours), seconds(peer))
        yield table
    for depth, side, modes in ((32, 128, Mode.QUICK), (64, 512, Mode.FULL)):
        if bench.wants(f"pictures/memory/{depth}x{side}x{side}", modes):
            table.add(*_volume_row(bench, scenes.volume(depth, side), f"{depth} × {side} × {side}"))
            yield table


def _volume_row(bench: Bench, volume: Instance, size: str) -> tuple[str, Figure, str]:
    """The peak comes in the first Newton step, so it counts even if the time limit ends the run."""
    extra = bench.run(runner("deblur_volume"), volume)["extra_bytes"] if bench.has(volume) else 0
    copies = 1 + extra / data_bytes(bench.folder(volume))
    return f"peak memory for a volume of {size}, in volumes", number(copies), "–"


def measure(bench: Bench) -> Iterator[Table]:
    yield from itertools.chain(_scenes(bench), _scans(bench), _costs(bench))
