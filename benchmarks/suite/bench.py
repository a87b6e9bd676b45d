"""One run of the suite: its settings, its folders, and the faults that it has seen."""

import shutil
import sys
import time
from dataclasses import dataclass, field
from enum import Flag, auto
from pathlib import Path

from suite import contestants
from suite.contestants import Contestant, Outcome
from suite.first_calls import FirstCalls, first_calls
from suite.instance import Instance, MissingDataError


class Mode(Flag):
    SMOKE = auto()
    QUICK = auto()
    FULL = auto()


USUAL = Mode.QUICK | Mode.FULL
APART = ("paper/", "runs/")
"""Long benchmarks that seldom change. They run only if their group is named."""


def say(message: str) -> None:
    print(f"barrierfw: {message}", file=sys.stderr, flush=True)


@dataclass
class Bench:
    programs: Path
    results: Path
    mode: Mode
    names: list[str]
    threads: int
    limit: float
    with_peers: bool
    faults: list[str] = field(default_factory=list)
    skips: list[str] = field(default_factory=list)
    listing: bool = False
    """Only collects the name of every benchmark of this mode."""
    asked: list[str] = field(default_factory=list)
    """The benchmarks that were wanted so far. The last one is running."""
    _first_calls: dict[tuple[str, Instance, int], FirstCalls] = field(default_factory=dict)
    _outcomes: dict[tuple[Contestant, Instance], Outcome] = field(default_factory=dict)

    def wants(self, name: str, modes: Mode) -> bool:
        """Whether to run this benchmark now."""
        if self.mode not in modes:
            return False
        if wanted := self.listing or self.selects(name):
            self.asked.append(name)
        return wanted and not self.listing

    def selects(self, name: str) -> bool:
        """Whether the command line asks for this benchmark."""
        if name.startswith(APART) and self.mode != Mode.SMOKE:
            return any(name.startswith(word) for word in self.names)
        return not self.names or any(word in name for word in self.names)

    def has(self, instance: Instance) -> bool:
        """Makes the instance unless it is cached, and reports a skip if its data is absent."""
        folder = self.folder(instance)
        if folder.exists():
            return True
        draft = folder.with_name(folder.name + ".draft")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        try:
            instance.make(draft)
        except MissingDataError as error:
            self.skip(instance.name, str(error))
            return False
        draft.rename(folder)
        return True

    def folder(self, instance: Instance) -> Path:
        return self.programs / "instances" / instance.name

    def run(self, contestant: Contestant, instance: Instance, threads: int = 0) -> Outcome:
        """One process."""
        if not self.has(instance):
            return Outcome("skipped")
        folder, threads = self.folder(instance), threads or self.threads
        outcome = contestants.run(contestant, self.programs, folder, threads, self.limit)
        what = f"{instance.name}, {contestant.label}: {outcome.status}"
        say(f"{what}, {outcome['seconds']:.3g} s")
        if outcome.status in ("failed", "not installed") and not contestant.is_peer:
            self.faults.append(what)
        return outcome

    def once(self, contestant: Contestant, instance: Instance) -> Outcome:
        """The same as `run`, but shared between the tables that need it."""
        if (key := (contestant, instance)) not in self._outcomes:
            self._outcomes[key] = self.run(contestant, instance)
        return self._outcomes[key]

    def solve(self, contestant: Contestant, instance: Instance, threads: int = 0) -> Outcome:
        """For a run of our own that must converge. Of a short one, it is the median of three."""
        if not self.has(instance):
            return Outcome("skipped")
        start = time.monotonic()
        outcomes = [self.run(contestant, instance, threads)]
        if not outcomes[0].converged:
            self.faults.append(f"{instance.name}, {contestant.label}: did not converge")
        elif time.monotonic() - start < 0.5:
            outcomes += [self.run(contestant, instance, threads) for _ in range(2)]
        return sorted(outcomes, key=lambda outcome: outcome["seconds"])[len(outcomes) // 2]

    def first_calls(self, job: str, instance: Instance, seeds: int = 3) -> FirstCalls:
        if (key := (job, instance, seeds)) not in self._first_calls:
            draws = instance.draws(1 if self.mode == Mode.SMOKE else seeds)
            self._first_calls[key] = first_calls(self.solve, job, draws)
        return self._first_calls[key]

    def skip(self, name: str, reason: str) -> None:
        if (skip := f"{name}: {reason}") not in self.skips:
            self.skips.append(skip)
