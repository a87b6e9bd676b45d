"""`solve` against the general corrector, on problems with bounds and several constraints."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from suite.bench import USUAL, Bench, Mode
from suite.contestants import runner
from suite.instance import Instance
from suite.report import Table, count, number, seconds


@dataclass(frozen=True)
class Case:
    job: str
    rows: int
    columns: int
    cap: float
    rules: int
    modes: Mode = USUAL

    def instance(self) -> Instance:
        """Each rule has uniform coefficients, and equal shares meet it exactly."""

        def make(folder: Path) -> None:
            random = np.random.default_rng(8)
            shape = (self.rows, self.columns)
            design = self.job == "design"
            np.save(
                folder / "a.npy",
                random.normal(size=shape) if design else random.random(shape) ** 20,
            )
            g = random.random((self.rules, self.rows if design else self.columns))
            np.save(folder / "g.npy", g)
            np.save(folder / "b.npy", g.mean(axis=1))
            (folder / "settings.txt").write_text(f"cap {self.cap}\n", encoding="utf-8")

        return Instance(
            f"ruled-{self.job}-{self.rows}x{self.columns}-{self.cap}-{self.rules}", make
        )


CASES = (
    Case("design", 100, 4, 0.05, 2, Mode.SMOKE),
    Case("design", 5000, 20, 0.002, 6),
    Case("design", 5000, 20, 1, 6),
    Case("design", 1000, 8, 0.05, 150),
    Case("mixture", 1000, 1000, 0.004, 5),
    Case("mixture", 300, 200, 0.05, 80),
)


def measure(bench: Bench) -> Iterator[Table]:
    table = Table(
        "composed",
        "Composed problems",
        "Shares that sum to 1, under a cap and random inequalities, as a `Polytope`. Both times\n"
        "include the making of it.",
        ("Problem", "Cap", "Inequalities", "`solve`", "`FullCorrection`", "Ratio"),
    )
    for case in CASES:
        instance = case.instance()
        if not (bench.wants(f"composed/{instance.name}", case.modes) and bench.has(instance)):
            continue
        fast = bench.solve(runner(f"ruled_{case.job}_solve", "solve"), instance)
        full = bench.run(runner(f"ruled_{case.job}_full", "FullCorrection"), instance)
        ratio = full["seconds"] / fast["seconds"]
        table.add(
            f"{case.job}, {case.rows:,} × {case.columns:,}",
            number(case.cap),
            count(case.rules),
            seconds(fast["seconds"]),
            seconds(full["seconds"]).at_least(not full.converged),
            number(ratio, "×").at_least(not full.converged),
        )
        yield table
