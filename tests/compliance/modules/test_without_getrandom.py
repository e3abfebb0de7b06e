"""What needs random bytes, where getrandom(2) is missing. The tests of pam_namespace's tmpdir cover that module."""

import pytest

from support import old_kernel
from support.constants import Status
from support.passwords import NEW

OLD_KERNEL = old_kernel.wrapper()


def test_each_new_password_gets_a_salt_of_its_own(accounts):
    hashes = set()
    for _ in range(2):
        report = accounts.run("password required pam_unix.so sha512", "chauthtok", answers=[NEW, NEW],
                              wrapper=OLD_KERNEL)
        assert report.status == Status.SUCCESS and accounts.has_password(NEW)
        hashes.add(accounts.hash_of())
    assert len(hashes) == 2


def test_a_first_login_gets_its_home(accounts):
    accounts.box.append("/etc/passwd", "carol:x:2003:2003::/home/carol:/bin/sh\n")
    report = accounts.run("session required pam_mkhomedir.so", "open_session", user="carol", wrapper=OLD_KERNEL)
    assert report.status == Status.SUCCESS and accounts.box.stat("/home/carol").st_uid == 2003


@pytest.mark.only_ours
def test_the_failure_delay_is_spread(accounts):
    report = accounts.run("auth required pam_unix.so", *["authenticate"] * 3, answers=["wrong"] * 3, wrapper=OLD_KERNEL)
    assert len({event["microseconds"] for event in report.of_kind("delay")}) > 1
