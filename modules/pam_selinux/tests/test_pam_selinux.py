"""Without SELinux. tests/guest/test_session_setup.py has the rest."""

from pathlib import Path

import pytest

from support.constants import Status

pytestmark = pytest.mark.skipif(Path("/sys/fs/selinux/enforce").exists(), reason="this machine runs SELinux")


@pytest.mark.parametrize("options", ["", "open env_params", "close", "open multiple", "restore", "select_context"])
def test_it_succeeds_without_a_word(shared_pam, options):
    report = shared_pam.run(f"session required pam_selinux.so {options}", "open_session", "close_session", user="any")
    assert (report.status, report.messages, report.logs) == (Status.SUCCESS, [], [])


def test_it_authenticates_nobody(shared_pam):
    assert shared_pam.run("auth required pam_selinux.so").status == Status.AUTH_ERR


@pytest.mark.only_ours
def test_libselinux_is_not_loaded(shared_pam):
    with shared_pam.open("session required pam_selinux.so") as driver:
        driver.call("open_session")
        mapped = driver.shell("cat /proc/$PPID/maps").stdout
    assert "pam_selinux.so" in mapped and "libselinux" not in mapped
