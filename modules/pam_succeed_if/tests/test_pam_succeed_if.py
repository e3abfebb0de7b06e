import syslog

import pytest

from support.admission import ALICE, BOB, NO_ACCOUNT, for_every_type
from support.constants import Status

ITEMS = {"tty": "/dev/tty1", "ruser": "bob", "rhost": "five"}


def result_of(gate, arguments, **transaction):
    return gate.run(f"pam_succeed_if.so {arguments}", **{"items": ITEMS} | transaction).status


@pytest.mark.parametrize("met, unmet", [
    ("uid < 1002", "uid < 1001"), ("uid <= 1001", "uid <= 1000"), ("uid > 1000", "uid > 1001"),
    ("gid >= 1001", "gid >= 1002"), ("uid eq 0x3e9", "uid eq 01001"), ("uid ne -1", "uid ne +1001"),
    ("UID GT 5 uid ge 5", "uid gt 5 uid le 5"), ("uid lt 4294967296", "uid eq 4294968297"),
    ("user = alice login = alice name = alice", "user = ALICE"), ("uid != 0", "uid != 1001"),
    ("home =~ /*e dir glob /h?me/*", "home =~ home"), ("shell !~ *sh?", "shell noglob /bin/bas[g-i]"),
    ("service in a:svc:b", "service in sv:vc:svcs"), ("tty notin tty1:tty2", "tty notin /dev/tty1"),
    ("user ingroup absent:staff", "user ingroup audio:video"), ("user ingroup alice", "ruser ingroup staff"),
    ("user notingroup absent", "ruser notingroup staff:bob"), ("user innetgr there", "user innetgr here"),
    ("ruser notinnetgr admins", "user notinnetgr admins"), ("rhost = five ruser = bob", "rhost = bob"),
])
def test_each_field_and_test(gate, met, unmet):
    stack = [f"auth required pam_succeed_if.so {met}", f"account required pam_succeed_if.so {unmet}"]
    report = gate.pam.run(stack, "authenticate", "acct_mgmt", user="alice", items=ITEMS)
    assert report.statuses == [Status.SUCCESS, Status.AUTH_ERR]


def test_it_serves_every_type(gate):
    assert gate.results("pam_succeed_if.so uid = 0") == for_every_type(Status.AUTH_ERR, setcred=Status.IGNORE)


@pytest.mark.parametrize("arguments", ["", "rhost = []", "rhost notin a:b", "rhost eq 0", "user innetgr there"])
def test_an_unset_item_is_empty_and_no_condition_is_met(gate, arguments):
    assert result_of(gate, arguments, items={}) == Status.SUCCESS


@pytest.mark.parametrize("arguments", [
    "uid", "uid >", "uid > 5 gid", "uid > five", "uid > 99999999999999999999", "user > 5", "usr = alice", "uid == 1001",
    "user != quiet", "use_first_pass user = alice",
])
def test_a_malformed_condition_is_an_error(gate, arguments):
    report = gate.run(f"pam_succeed_if.so {arguments}")
    assert report.status == Status.SERVICE_ERR and report.logs


@pytest.mark.differs("succeed-if-late-fault")
def test_a_fault_after_an_unmet_condition_is_an_error_too(gate):
    assert result_of(gate, "uid < 5 usr = alice") == Status.SERVICE_ERR


@pytest.mark.parametrize("flag, logged", [
    ("", ["was", "not"]), ("quiet", []), ("quiet_fail", ["was"]), ("quiet_success", ["not"]),
])
def test_the_quiet_flags(gate, flag, logged):
    lines = {"was": 'requirement "uid > 5" was met by user "alice"',
             "not": 'requirement "gid < 5" not met by user "alice"'}
    report = gate.run(f"pam_succeed_if.so uid {flag} > 5 gid < 5")
    assert report.logs == [(syslog.LOG_INFO, f"pam_succeed_if(svc:auth): {lines[word]}") for word in logged]


def test_debug_logs_the_value(gate):
    assert "'uid' resolves to '1001'" in gate.run("pam_succeed_if.so debug quiet uid > 5").log_text


@pytest.mark.parametrize("arguments, result", [
    ("user = ghost service = svc", Status.SUCCESS), ("user notingroup staff", Status.SUCCESS),
    ("user ingroup staff", Status.AUTH_ERR), ("uid != 0", Status.USER_UNKNOWN), ("shell != x", Status.USER_UNKNOWN),
])
def test_only_the_accounts_fields_need_an_account(gate, arguments, result):
    assert result_of(gate, arguments, user="ghost") == result


@pytest.mark.parametrize("flag", ["", "audit"])
def test_only_audit_logs_an_unknown_account(gate, flag):
    assert ("ghost" in gate.run(f"pam_succeed_if.so {flag} uid > 5", user="ghost").log_text) == bool(flag)


@pytest.mark.parametrize("caller, result", [
    (BOB, Status.SUCCESS), (0, Status.AUTH_ERR), (NO_ACCOUNT, Status.USER_UNKNOWN),
])
def test_use_uid_examines_the_caller(gate, caller, result):
    assert result_of(gate, "use_uid user = bob uid = 1002", user=None, caller=caller, setuid=True) == result


@pytest.mark.differs("group-lookup-fails")
def test_a_failed_lookup_is_not_taken_for_absence(gate):
    gate.break_group_lookups()
    assert result_of(gate, "user notingroup staff", caller=ALICE) == Status.SYSTEM_ERR


@pytest.mark.differs("succeed-if-glob-environment")
def test_the_environment_does_not_change_a_glob(gate):
    assert result_of(gate, "user !~ a[^b]*", process_env={"POSIXLY_CORRECT": "1"}) == Status.AUTH_ERR
