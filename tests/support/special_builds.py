"""The builds of other CMake presets that a few tests need. `make test` makes them; no test compiles them."""

from pathlib import Path

import pytest

from support.implementations import ROOT


def special_build(preset: str, program: str) -> Path:
    """The preset's directory, which must have the program."""
    directory = ROOT / f"build-{preset}"
    if not (directory / program).exists():
        pytest.skip(f"{program} is not built; run `make build-{preset}`")
    return directory
