"""The `site` fixture: as `pam`, on the site of admission.py."""

from typing import Iterator

import pytest

from sandbox import Sandbox, unavailable_reason
from support.admission import Site
from support.implementations import GATEHOUSE, LINUX_PAM, Implementation
from support.pam import SandboxedPam


@pytest.fixture(scope="session")
def sites() -> Iterator[dict[Implementation, Site]]:
    if reason := unavailable_reason():
        pytest.skip(reason)
    with Sandbox(library="system") as box:
        box.remove("/etc/localtime")
        box.mkdir("/etc/security/access.d")
        yield {side: Site(SandboxedPam(side, box)) for side in (LINUX_PAM, GATEHOUSE)}


@pytest.fixture
def site(implementation: Implementation, sites: dict[Implementation, Site]) -> Iterator[Site]:
    yield sites[implementation]
    sites[implementation].clean()
