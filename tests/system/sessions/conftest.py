import pytest

from support.sessions import SessionHost


@pytest.fixture(scope="module")
def shared_host(make_module_sandbox):
    return SessionHost(make_module_sandbox(cgroups=True, modules=["pam_systemd"]))


@pytest.fixture
def host(shared_host):
    """Shared by a file's tests, with no session left from the last."""
    yield shared_host
    shared_host.reset()


@pytest.fixture
def new_host(make_sandbox):
    return SessionHost(make_sandbox(cgroups=True, modules=["pam_systemd"]))
