"""The wheel as a whole: its builds, its optional dependencies, and its documentation."""

import doctest
import importlib
import importlib.metadata
import os
import pkgutil
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest
from support import ROOT

import barrierfw as bfw

MODULES = ["barrierfw", *(m.name for m in pkgutil.walk_packages(bfw.__path__, "barrierfw."))]
SOURCES = [name for name in MODULES if name.split(".")[-1] not in ("_generic", "_avx2")]
ON_X86 = platform.machine() == "x86_64" and sys.platform == "linux"
WITHOUT_AVX = ("qemu-x86_64", "-cpu", "Nehalem")  # NumPy's own wheels need this much.
emulated = pytest.mark.skipif(not ON_X86 or not shutil.which("qemu-x86_64"), reason="it needs qemu")

# Runs every example in the docstrings, and so every job, with nothing but NumPy to import.
EXAMPLES = f"""
import doctest, importlib, sys
sys.modules.update(pandas=None, scipy=None, matplotlib=None)
import barrierfw
if not barrierfw.has_clp:
    barrierfw.analytic_center.__doc__ = barrierfw.shares_under_rules.__doc__ = ""
outcomes = [doctest.testmod(importlib.import_module(name)) for name in {SOURCES}]
assert sum(o.attempted for o in outcomes) > 25 and not any(o.failed for o in outcomes)
print(barrierfw.variant)
"""

# Chooses a build and loads it, without the rest of the package, which would import NumPy.
LOADING = """
import importlib.util, sys
sys.modules["barrierfw"] = importlib.util.module_from_spec(importlib.util.find_spec("barrierfw"))
from barrierfw._native import variant
print(variant)
"""


def variant_in(*prefix: str, script: str = EXAMPLES, **environment: str) -> str:
    inherited = {name: value for name, value in os.environ.items() if name != "BARRIERFW_VARIANT"}
    command = [*prefix, sys.executable, "-c", script]
    done = subprocess.run(command, env=inherited | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def test_it_is_the_installed_package() -> None:
    assert Path(bfw.__file__).parent != ROOT / "python/barrierfw"
    assert (Path(bfw.__file__).parent / "py.typed").exists()
    assert bfw.__version__ == importlib.metadata.version("barrierfw")


@pytest.mark.skipif(not ON_X86, reason="there is only one build")
def test_the_docstrings_hold_with_the_build_for_this_processor() -> None:
    assert variant_in() == ("avx2" if " avx2" in Path("/proc/cpuinfo").read_text() else "generic")


def test_the_docstrings_hold_with_the_generic_build() -> None:
    assert variant_in(BARRIERFW_VARIANT="generic") == "generic"


@pytest.mark.skipif(not ON_X86 or not shutil.which("objdump"), reason="it needs objdump")
def test_only_the_avx2_build_has_avx_instructions() -> None:
    def has_avx(build: str) -> bool:
        (library,) = Path(bfw.__file__).parent.glob(f"_{build}.*so")
        code = subprocess.check_output(["objdump", "--disassemble", "--no-show-raw-insn", library])
        return b":\tv" in code  # The name of every AVX instruction on vectors begins with v.

    assert has_avx("avx2")
    assert not has_avx("generic")
    assert not has_avx("processor")


@emulated
def test_a_processor_without_avx_loads_the_generic_build() -> None:
    assert variant_in(*WITHOUT_AVX, script=LOADING) == "generic"


@emulated
def test_the_docstrings_hold_on_a_processor_without_avx() -> None:
    numpy = subprocess.run(
        [*WITHOUT_AVX, sys.executable, "-c", "import numpy"], capture_output=True
    )
    if numpy.returncode != 0 and "OPENBLAS_CORETYPE" in os.environ:
        pytest.skip("OPENBLAS_CORETYPE ties NumPy to instructions that this processor lacks")
    assert variant_in(*WITHOUT_AVX) == "generic"


def test_every_public_function_has_an_example() -> None:
    for name in bfw.__all__:
        public = getattr(bfw, name)
        if isinstance(public, type):
            assert public.__doc__, name
        elif callable(public):
            assert doctest.DocTestParser().get_examples(public.__doc__), name


def recipes() -> list[Any]:
    found = []
    for page in ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")):
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
        found += [pytest.param(code, id=f"{page.name}-{k}") for k, code in enumerate(blocks, 1)]
    return found


@pytest.mark.parametrize("code", recipes())
def test_the_manuals_code_runs(code: str, figures: Any) -> None:
    """Each recipe ends by asserting what it promises."""
    if "rules=" in code and not bfw.has_clp:
        pytest.skip("built without Clp")
    exec(code, {})


@pytest.mark.parametrize("page", ["design", "mixture", "portfolio", "deblur", "pet", "tomography"])
def test_every_member_of_a_model_is_a_keyword(page: str) -> None:
    """A member that is added to a C++ model or result must be added here too."""
    headers = "".join(p.read_text() for p in (ROOT / "include/barrierfw/problems").rglob("*.hpp"))
    source = Path(importlib.import_module(f"barrierfw.jobs.{page}").__file__ or "").read_text()
    source += (Path(bfw.__file__).parent / "jobs/imaging.py").read_text()
    for kind in "Model", "Result":
        body = re.search(rf"struct {page.title()}{kind}\b.*?\n}};", headers, re.DOTALL)
        assert body
        members = re.findall(r"^  [\w:<>]+ (\w+)(?:{}| = [^;]+);", body[0], re.MULTILINE)
        assert members
        for member in members:
            assert re.search(rf'^    {member}_?: |"{member}": ', source, re.MULTILINE), member
