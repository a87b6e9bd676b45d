"""The jobs on the ranks of an mpi4py communicator."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import barrierfw as fw

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_ranks_agree_with_one_process_and_fail_alike(ranks: int) -> None:
    launcher = FOLDER.parents[1] / "cmake/launch.sh"
    command = [str(launcher), str(ranks), sys.executable, "-m", "mpi4py", "on_ranks.py"]
    # The manual's example starts MPI here too. Only os.environ is free of the variables that sets.
    subprocess.run(["timeout", "300", *command], cwd=FOLDER, env=os.environ, check=True)


def test_only_a_communicator_is_taken() -> None:
    with pytest.raises(fw.Error, match="ranks: it must be an mpi4py communicator"):
        fw.mixture_proportions([[1.0]], ranks=2)


def test_the_package_does_not_load_mpi() -> None:
    code = (
        "import barrierfw; barrierfw.mixture_proportions([[1.0]]);"
        "assert 'libmpi' not in open('/proc/self/maps').read()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
