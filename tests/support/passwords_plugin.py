"""The fixture `accounts`: both implementations, each with a fresh set of account files."""

import pytest

from support.pam import SandboxedPam
from support.passwords import PasswordSite


@pytest.fixture
def accounts(shared_pam: SandboxedPam) -> PasswordSite:
    return PasswordSite(shared_pam)
