from typing import Iterator

import pytest

from support.admission import Site
from support.pam import SandboxedPam


@pytest.fixture
def site(shared_pam: SandboxedPam) -> Iterator[Site]:
    made = Site(shared_pam)
    yield made
    made.clean()
