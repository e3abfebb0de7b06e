import errno
import os
import syslog

import pytest

from support.admission import BOB
from support.constants import Status
from support.implementations import SYSTEM_LIBRARIES


@pytest.mark.parametrize("caller, result", [(0, Status.SUCCESS), (BOB, Status.AUTH_ERR)])
def test_the_caller_must_be_root(gate, caller, result):
    missing = Status.MODULE_UNKNOWN
    assert gate.results("pam_rootok.so", caller=caller) == [result, Status.SUCCESS, result, missing, missing, result]


def test_a_setuid_program_is_not_root(gate):
    assert gate.run("pam_rootok.so", user="root", caller=BOB, setuid=True).status == Status.AUTH_ERR


def test_it_neither_asks_nor_logs(gate):
    report = gate.run("pam_rootok.so", user=None)
    assert (report.status, report.messages, report.logs) == (Status.SUCCESS, [], [])


@pytest.mark.parametrize("caller, text", [(0, "root check succeeded"), (BOB, "root check failed")])
def test_debug_logs_the_verdict(gate, caller, text):
    assert gate.run("pam_rootok.so debug", caller=caller).logs == [(syslog.LOG_DEBUG, f"pam_rootok(svc:auth): {text}")]


@pytest.mark.only_ours
@pytest.mark.skipif(os.path.exists("/sys/fs/selinux"), reason="this kernel has SELinux")
@pytest.mark.parametrize("has_mount_point, result", [(False, Status.SUCCESS), (True, Status.AUTH_ERR)])
def test_with_no_statfs_and_no_libselinux_only_a_sign_of_selinux_refuses(pam, has_mount_point, result):
    if has_mount_point:
        pam.sandbox.mkdir("/selinux")
    with pam.open("auth required pam_rootok.so") as driver:
        pam.sandbox.remove(f"{SYSTEM_LIBRARIES}/libselinux.so.1")
        assert driver.run(("refuse_call", "statfs", errno.EPERM), "authenticate") == [0, result]
