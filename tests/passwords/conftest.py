import pytest

from support.passwords import Accounts

OURS = ["pam_unix", "pam_faillock", "pam_pwhistory"]


@pytest.fixture
def ours(make_sandbox):
    """Accounts in a sandbox of their own, with our library and password modules."""
    box = make_sandbox(modules=OURS)
    box.write("/etc/pam.d/other", "")
    box.write_policy("svc", "auth required pam_unix.so nodelay", "account required pam_unix.so",
                     "password required pam_unix.so nodelay")
    return Accounts(box)
