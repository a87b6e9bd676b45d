"""What a user's type checker sees of the installed package."""

import ast
import dataclasses
import re
from pathlib import Path

import pytest
from mypy import api

import barrierfw as bfw
from barrierfw._native import native

MISTAKES = [
    "bfw.mixture_proportions([[1]], wieghts=[1])",
    "bfw.mixture_proportions([[1]], tolerance='1e-3')",
    "bfw.optimal_design([[1]], 'E')",
    "bfw.d_optimal_design([[1]], runs='8')",
    "bfw.enclosing_ellipsoid([[1]]).centre",
    "bfw.growth_optimal_portfolio([[1]]).wealth + 'text'",
    "bfw.Problem(bfw.Simplex(1), [[1]], bfw.Simplex(1))",
]


def uses(name: str) -> list[str]:
    """Lines that name a public object, and each of its fields."""
    public = getattr(bfw, name)
    if not dataclasses.is_dataclass(public):
        return [f"bfw.{name}"]
    fields = [field.name for field in dataclasses.fields(public) if field.name[0] != "_"]
    return [f"def use_{name}_{f}(it: bfw.{name}) -> object: return it.{f}" for f in fields]


def test_mypy_knows_every_name_and_finds_mistakes(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    right = [line for name in bfw.__all__ for line in uses(name)]
    monkeypatch.chdir(tmp_path)
    Path("user.py").write_text("\n".join(["import barrierfw as bfw", *MISTAKES, *right]))
    printed = api.run(["--strict", "user.py"])[0]
    refused = {int(line) for line in re.findall(r"^user.py:(\d+): error", printed, re.MULTILINE)}
    assert refused == set(range(2, 2 + len(MISTAKES))), printed


@pytest.mark.skipif(not bfw.has_clp, reason="some functions are absent without Clp")
def test_the_stub_lists_what_the_extension_has() -> None:
    stub = ast.parse((Path(bfw.__file__).parent / "_generic.pyi").read_text())
    listed = {node.name for node in stub.body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    listed |= {ast.unparse(node.target) for node in stub.body if isinstance(node, ast.AnnAssign)}
    assert listed == {name for name in dir(native) if name[0] != "_"}
