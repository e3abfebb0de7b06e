"""Builds that only a few tests need, made when they ask."""

import fcntl
import subprocess
from pathlib import Path

import pytest

from support.implementations import ROOT

_configured: set[str] = set()


def _run_build_step(*command: str | Path) -> None:
    step = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if step.returncode != 0:
        pytest.fail(step.stdout[-6000:], pytrace=False)


def special_build(preset: str, *targets: str) -> Path:
    """Brings targets of a CMake preset up to date, and returns its directory."""
    directory = ROOT / f"build-{preset}"
    directory.mkdir(exist_ok=True)
    with open(directory / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Tests run in several processes.
        if preset not in _configured:
            _run_build_step("cmake", "--preset", preset)
            _configured.add(preset)
        _run_build_step("ninja", "-C", directory, "-j1", *targets)
    return directory
