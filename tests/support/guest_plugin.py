"""Fixtures that boot the QEMU guest. See docs/testing.md."""

from contextlib import ExitStack

import pytest

from guest import Guest, unavailable_reason


@pytest.fixture(scope="module")
def boot_guest():
    """Takes Guest's arguments. The same arguments give the same running guest throughout a file."""
    if reason := unavailable_reason():
        pytest.skip(reason)
    running = {}

    def boot(mode="bare", **options):
        key = repr((mode, sorted(options.items())))
        if key not in running:
            running[key] = guests.enter_context(Guest(mode, **options))
        return running[key]

    with ExitStack() as guests:
        yield boot


def pytest_configure(config):
    config.addinivalue_line("markers", "guest: boots the QEMU guest (set for users of boot_guest)")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "boot_guest" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.guest)
            # The first test may have to build the image, and a file's tests share one worker so as to share boots.
            item.add_marker(pytest.mark.timeout(2400))
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
