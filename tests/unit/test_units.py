"""Runs each GoogleTest program of this folder."""

import subprocess
from pathlib import Path

import pytest

from support.implementations import built

FOLDERS = sorted({source.parent.name for source in Path(__file__).parent.glob("*/*.cpp")})


@pytest.mark.parametrize("folder", FOLDERS)
def test_unit_program(folder, tmp_path):
    done = subprocess.run([built(f"tests/unit_{folder}"), "--gtest_brief=1"], cwd=tmp_path, text=True,
                          errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    assert "[  PASSED  ] 0 tests" not in done.stdout
    if "[  SKIPPED ]" in done.stdout:
        pytest.skip("some of its tests were skipped:\n" + done.stdout)
