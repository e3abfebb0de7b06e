"""Fixtures that run a test twice: on Linux-PAM with Debian's modules, and on our library with our modules.

    def test_a_wrong_password_is_refused(pam):
        pam.sandbox.add_user("alice", "right")
        report = pam.run("auth required pam_unix.so", "authenticate", user="alice", answers=["wrong"])
        assert report.status == Status.AUTH_ERR
        assert report.prompts == ["Password: "]

`Pam.run` and `Pam.open` in pam.py say what can be given, and `Report` in report.py what comes back.
`-k linux-pam` or `-k gatehouse` runs one side.
"""

from pathlib import Path
from typing import Callable, Iterator

import pytest

from sandbox import Sandbox, unavailable_reason
from support.implementations import GATEHOUSE, LINUX_PAM, Implementation
from support.pam import SandboxedPam, UnsandboxedPam


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "only_ours: Linux-PAM has no counterpart to what the test shows")
    config.addinivalue_line("markers", "sandbox(**options): arguments for the Sandbox of the `pam` fixture")


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if "implementation" in metafunc.fixturenames:
        chosen = [GATEHOUSE] if metafunc.definition.get_closest_marker("only_ours") else [LINUX_PAM, GATEHOUSE]
        metafunc.parametrize("implementation", chosen, ids=[implementation.name for implementation in chosen])


@pytest.fixture
def pam(implementation: Implementation, request: pytest.FixtureRequest) -> Iterator[SandboxedPam]:
    """In a new sandbox."""
    if reason := unavailable_reason():
        pytest.skip(reason)
    marker = request.node.get_closest_marker("sandbox")
    with Sandbox(library="system", **(marker.kwargs if marker else {})) as sandbox:
        yield SandboxedPam(implementation, sandbox)


@pytest.fixture(scope="module")
def shared_pams(make_module_sandbox: Callable[..., Sandbox]) -> Callable[[Implementation], SandboxedPam]:
    made: dict[Implementation, SandboxedPam] = {}

    def get(implementation: Implementation) -> SandboxedPam:
        if implementation not in made:
            made[implementation] = SandboxedPam(implementation, make_module_sandbox(library="system"))
        return made[implementation]

    return get


@pytest.fixture
def shared_pam(implementation: Implementation, shared_pams: Callable[[Implementation], SandboxedPam]) -> SandboxedPam:
    """In a sandbox that the file's tests share: much cheaper, for cases that overwrite all that they depend on."""
    return shared_pams(implementation)


@pytest.fixture
def library(implementation: Implementation, tmp_path: Path) -> UnsandboxedPam:
    """With no sandbox, for tests of the library through the probe module."""
    return UnsandboxedPam(implementation, tmp_path)
