"""The `gate` fixture: as `pam`, on the site of admission.py."""

from typing import Iterator

import pytest

from sandbox import Sandbox, unavailable_reason
from support.admission import Gate
from support.implementations import GATEHOUSE, LINUX_PAM, Implementation
from support.pam import SandboxedPam


@pytest.fixture(scope="session")
def gates() -> Iterator[dict[Implementation, Gate]]:
    if reason := unavailable_reason():
        pytest.skip(reason)
    with Sandbox(library="system") as box:
        box.remove("/etc/localtime")
        box.mkdir("/etc/security/access.d")
        yield {side: Gate(SandboxedPam(side, box)) for side in (LINUX_PAM, GATEHOUSE)}


@pytest.fixture
def gate(implementation: Implementation, gates: dict[Implementation, Gate]) -> Iterator[Gate]:
    yield gates[implementation]
    gates[implementation].clean()
