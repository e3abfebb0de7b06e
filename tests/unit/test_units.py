"""Runs each GoogleTest program of this folder and of the modules."""

import os
import subprocess
from pathlib import Path

import pytest

from support.implementations import ROOT, built

FOLDERS = sorted({source.parent.name for source in Path(__file__).parent.glob("*/*.cpp")}
                 | {source.parents[1].name for source in ROOT.glob("modules/*/tests/*.cpp")})
# RapidCheck would seed itself at random. RC_PARAMS="seed=2 max_success=100000" runs more.
ENV = {"RC_PARAMS": "seed=1 max_success=500", **os.environ}


@pytest.mark.parametrize("folder", FOLDERS)
def test_unit_program(folder, tmp_path):
    done = subprocess.run([built(f"tests/unit_{folder}"), "--gtest_brief=1"], cwd=tmp_path, text=True, env=ENV,
                          errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    assert "[  PASSED  ] 0 tests" not in done.stdout
    if "[  SKIPPED ]" in done.stdout:
        pytest.skip("some of its tests were skipped:\n" + done.stdout)
