"""Runs each libFuzzer target from its seeds.

A run is a fixed number of inputs from a fixed seed. `make fuzz FUZZ_SECONDS=600` fuzzes for that long instead, from a
random one, in an optimised build. A failing input is saved in the build's directory.
"""

import os
import subprocess
from pathlib import Path

import pytest

from support.special_builds import special_build

HERE = Path(__file__).parent
SECONDS = int(os.environ.get("GATEHOUSE_FUZZ_SECONDS", 0))
EXTENT = [f"-max_total_time={SECONDS}"] if SECONDS else ["-runs=10000", "-max_total_time=3", "-seed=1"]


@pytest.mark.timeout(SECONDS + 1200)
@pytest.mark.parametrize("name", sorted(source.stem for source in HERE.glob("*.cpp")))
def test_the_parser_survives(name, tmp_path):
    seeds = HERE / "seeds" / name
    assert list(seeds.iterdir()), "a target needs a seed"
    build = special_build("long-fuzz" if SECONDS else "fuzz", f"bin/fuzz_{name}")
    options = [*EXTENT, "-max_len=2048", "-timeout=120", "-close_fd_mask=3", f"-artifact_prefix={build}/{name}-"]
    run = subprocess.run([build / "bin" / f"fuzz_{name}", *options, tmp_path, seeds], cwd=tmp_path,
                         stderr=subprocess.PIPE, text=True, errors="replace")
    assert run.returncode == 0, run.stderr[-6000:]
    assert "\nDone " in run.stderr
    print(*run.stderr.splitlines()[-1:])
