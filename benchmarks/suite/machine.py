"""What the figures were measured on."""

import json
import os
import platform
import re
import subprocess
from pathlib import Path


def _find(pattern: str, path: Path) -> str:
    found = path.exists() and re.search(pattern, path.read_text(encoding="utf-8"), re.MULTILINE)
    return found[1] if found else ""


def compiler(build: Path) -> str:
    return _find(r"^CMAKE_CXX_COMPILER:\w+=(.*)$", build / "CMakeCache.txt") or "c++"


def flags(build: Path) -> str:
    """Those that bear on speed, as the jobs were compiled. Of several -O, the last one holds."""
    units = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    command = next(u["command"] for u in units if u["file"].endswith("instances/designs.cpp"))
    level = re.findall(r" (-O\S*)", command)[-1:]
    return " ".join(level + re.findall(r" (-m\S+|-DNDEBUG|-fopenmp\S*|-ffast-math)", command))


def describe(build: Path) -> str:
    processor = _find(r"^model name\s*: (.*)$", Path("/proc/cpuinfo")) or platform.machine()
    system = _find(r'^PRETTY_NAME="(.*)"$', Path("/etc/os-release")) or platform.system()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    version = subprocess.check_output([compiler(build), "--version"], text=True).splitlines()[0]
    hardware = f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB"
    return f"On {hardware}; {system}.\nCompiled by {version} with `{flags(build)}`."
