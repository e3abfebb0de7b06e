import struct

import pytest

from support.admission import ALICE, BOB, FILES, NO_ACCOUNT, for_auth_and_account
from support.constants import Status


@pytest.mark.parametrize("arguments, member, outsider", [
    ("group=staff", Status.IGNORE, Status.PERM_DENIED),
    ("group=staff use_uid", Status.IGNORE, Status.PERM_DENIED),
    ("group=staff trust", Status.SUCCESS, Status.PERM_DENIED),
    ("group=staff deny", Status.PERM_DENIED, Status.IGNORE),
    ("group=staff deny trust", Status.PERM_DENIED, Status.SUCCESS),
    ("group=staff root_only trust", Status.SUCCESS, Status.PERM_DENIED),
    ("group=alice", Status.IGNORE, Status.PERM_DENIED),
    ("group=absent", Status.AUTH_ERR, Status.AUTH_ERR),
    ("group=absent deny trust", Status.IGNORE, Status.IGNORE),
])
def test_membership_of_the_caller_decides(gate, arguments, member, outsider):
    reports = [gate.run(f"pam_wheel.so {arguments}", user="root", caller=uid, setuid=True) for uid in (ALICE, BOB)]
    assert [report.status for report in reports] == [member, outsider]


def test_it_serves_auth_and_account(gate):
    assert gate.results("pam_wheel.so", caller=BOB) == for_auth_and_account(Status.PERM_DENIED)


@pytest.mark.parametrize("groups, admitted", [("wheel:x:10:bob\n", [BOB]), ("", [0])])
def test_group_0_stands_in_for_a_missing_wheel(gate, groups, admitted):
    gate.write("/etc/group", FILES["/etc/group"] + groups)
    assert [uid for uid in (0, ALICE, BOB) if gate.run("pam_wheel.so", caller=uid).status == Status.IGNORE] == admitted


@pytest.mark.parametrize("target, result", [("alice", Status.IGNORE), ("toor", Status.PERM_DENIED)])
def test_root_only_guards_uid_0_alone(gate, target, result):
    assert gate.run("pam_wheel.so root_only trust", user=target, caller=BOB).status == result


def test_debug_names_both_users(gate):
    assert "Access denied to 'bob' for 'root'" in gate.run("pam_wheel.so debug", user="root", caller=BOB).log_text


@pytest.mark.parametrize("user, caller, result", [
    ("ghost", 0, Status.USER_UNKNOWN), (None, 0, Status.SERVICE_ERR), ("root", NO_ACCOUNT, Status.SERVICE_ERR),
])
def test_both_users_must_be_known(gate, user, caller, result):
    assert gate.run("pam_wheel.so trust", user=user, caller=caller).status == result


def test_a_borrowed_login_name_gains_nothing(gate):
    """CVE-2003-0388: the caller points at a terminal where a member is logged in."""
    user_process = 7
    gate.write("/run/utmp", struct.pack("hi32s4s32s", user_process, 1, b"tty1", b"1", b"alice").ljust(384, b"\0"))
    report = gate.run("pam_wheel.so group=staff trust", user="root", caller=BOB, setuid=True,
                      items={"tty": "/dev/tty1", "ruser": "alice"}, process_env={"LOGNAME": "alice", "USER": "alice"})
    assert report.status == Status.PERM_DENIED


@pytest.mark.differs("group-lookup-fails")
def test_a_failed_lookup_does_not_skip_deny(gate):
    gate.break_group_lookups()
    assert gate.run("pam_wheel.so deny group=staff", caller=ALICE).status == Status.SYSTEM_ERR
