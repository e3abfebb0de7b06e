"""Puts tools/ and tests/ on the path, and loads every tests/support/*_plugin.py."""

import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent / "tests"
sys.path[:0] = [str(TESTS.parent / "tools"), str(TESTS)]

pytest_plugins = [f"support.{path.stem}" for path in sorted(TESTS.glob("support/*_plugin.py"))]
