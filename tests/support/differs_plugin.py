"""The `differs` marker, which ties a test to a row of docs/differences/*.md.

The test asserts what Gatehouse does. Run against Linux-PAM it must fail an assertion, and then counts as passed; if it
holds there too, the difference is gone and the test fails. Write the id as a literal, so that a search finds it.
"""

import functools
import re
from pathlib import Path
from typing import Any, Generator

import pytest

ROOT = Path(__file__).resolve().parents[2]


@functools.cache
def listed_ids() -> list[str]:
    pages = sorted((ROOT / "docs/differences").glob("*.md"))
    return [found for page in pages for found in re.findall(r"^\| *`([^`]+)` *\|", page.read_text(), re.MULTILINE)]


def marked_ids() -> set[str]:
    sources = [*ROOT.glob("tests/**/test_*.py"), *ROOT.glob("modules/*/tests/test_*.py")]
    return {found for source in sources for found in re.findall(r"""differs\(\s*["']([^"']+)""", source.read_text())}


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "differs(id): shows a difference that docs/differences lists")


def pytest_runtest_setup(item: pytest.Item) -> None:
    for marker in item.iter_markers("differs"):
        if marker.args[0] not in listed_ids():
            pytest.fail(f"docs/differences has no row `{marker.args[0]}`", pytrace=False)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)
def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo[None]) -> Generator[None, Any, None]:
    report = (yield).get_result()
    marker = item.get_closest_marker("differs")
    implementation = getattr(item, "funcargs", {}).get("implementation")
    if call.when != "call" or marker is None or implementation is None or implementation.is_ours:
        return
    if call.excinfo is None:
        report.outcome = "failed"
        report.longrepr = f"`{marker.args[0]}` is listed as a difference, but Linux-PAM passes this test too"
    elif call.excinfo.errisinstance(AssertionError):
        report.outcome = "passed"
        report.longrepr = None
