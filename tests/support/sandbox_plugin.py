"""Fixtures that make sandboxes. See docs/testing.md."""

import pytest

from sandbox import CgroupSandbox, Sandbox, cgroups_unavailable_reason, sanitizers, unavailable_reason


def sandbox_factory():
    if reason := unavailable_reason():
        pytest.skip(reason)
    boxes = []

    def make(cgroups=False, **options):
        if cgroups and (reason := cgroups_unavailable_reason()):
            pytest.skip(reason)
        boxes.append((CgroupSandbox if cgroups else Sandbox)(**options))
        return boxes[-1]

    yield make
    reports = ""
    for box in boxes:
        if not box.closed:
            with box:
                print(*box.syslog()[-100:], sep="\n")  # Shown when the test fails.
                reports += sanitizers.reports(box)
    if reports:
        pytest.fail(reports, pytrace=False)


@pytest.fixture
def make_sandbox():
    """Takes Sandbox's arguments; what it makes lasts for the test."""
    yield from sandbox_factory()


@pytest.fixture(scope="module")
def make_module_sandbox():
    """The same, for sandboxes that a file's tests share."""
    yield from sandbox_factory()
