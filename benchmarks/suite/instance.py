"""An instance is a folder of files, a.npy or a.mtx and often b.npy, which is made on demand."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.random import Generator
from PIL import Image

from suite.contestants import ROOT
from suite.models import sparse_matrix


@dataclass(frozen=True)
class Instance:
    name: str
    make: Callable[[Path], None] = field(compare=False)
    redraw: "Callable[[int], Instance] | None" = field(default=None, compare=False)
    """For random data: the same kind of instance from other seeds. The draw 0 is this one."""

    def draws(self, count: int) -> list["Instance"]:
        """Data that is not random has only one."""
        return [self.redraw(k) for k in range(count)] if self.redraw else [self]


def seeded(name: str, seed: int, write: Callable[[Path, Generator], None]) -> Instance:
    def draw(k: int) -> Instance:
        def make(folder: Path) -> None:
            write(folder, np.random.default_rng(seed + 100 * k))

        return Instance(f"{name}~{k}" if k else name, make, draw)

    return draw(0)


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
        elif source.suffix == ".npy":
            np.save(target, np.load(source) * np.float64(1))  # Every contestant gets doubles.
        else:
            target.with_suffix("".join(source.suffixes)).symlink_to(source.resolve())

    def make(folder: Path) -> None:
        for stem, source in files.items():
            convert(shared_file(source), folder / f"{stem}.npy")

    return Instance(name, make)


def data_bytes(folder: Path) -> int:
    """The bytes of an instance's data, in memory."""
    if (folder / "a.mtx").exists():
        return int(12 * sparse_matrix(folder).nnz)
    return sum(file.stat().st_size for file in folder.glob("[ab].*"))


def with_settings(instance: Instance, **settings: float) -> Instance:
    """The runner reads these from settings.txt."""

    def make(folder: Path) -> None:
        instance.make(folder)
        with (folder / "settings.txt").open("a") as file:
            file.writelines(f"{k} {v}\n" for k, v in settings.items())

    name = "".join([instance.name, *(f",{k}={v:g}" for k, v in settings.items())])
    if (redraw := instance.redraw) is None:
        return Instance(name, make)
    return Instance(name, make, lambda k: with_settings(redraw(k), **settings))


def memory(size: float) -> Instance:
    """No data, but a number of bytes. It is rounded so that runs share their instances."""
    return with_settings(Instance("memory", lambda _: None), bytes=float(f"{size:.2g}"))
