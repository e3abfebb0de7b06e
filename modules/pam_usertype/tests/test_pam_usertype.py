import pytest

from support.admission import BOB, NO_ACCOUNT, for_every_type
from support.constants import Item, Status

UIDS = [0, 99, 100, 101, 200, 300, 301, 999, 1000, 65534, 70000]


@pytest.mark.parametrize("settings, system", [
    ("", [0, 99, 101, 200, 300, 301, 999, 65534]),
    ("UID_MIN 301\n", [0, 99, 101, 200, 300, 65534]),
    ("#SYS_UID_MAX 1\nSYS_UID_MIN\t200\nSYS_UID_MAX 0300\nUID_MIN 250", [0, 99, 200, 300, 65534]),
])
def test_login_defs_divides_the_uids(gate, settings, system):
    gate.write("/etc/login.defs", settings)
    gate.write("/etc/passwd", "".join(f"u{uid}:x:{uid}:1::/:\n" for uid in UIDS))
    steps = [step for uid in UIDS for step in [("set_item", Item.USER, f"u{uid}"), "authenticate", "acct_mgmt"]]
    stack = ["auth required pam_usertype.so issystem", "account required pam_usertype.so isregular"]
    report = gate.pam.run(stack, *steps)
    verdicts = {True: [Status.SUCCESS, Status.AUTH_ERR], False: [Status.AUTH_ERR, Status.SUCCESS]}
    assert report.statuses == [status for uid in UIDS for status in verdicts[uid in system]]


def test_it_serves_every_type(gate):
    assert gate.results("pam_usertype.so issystem") == for_every_type(Status.AUTH_ERR, setcred=Status.IGNORE)


@pytest.mark.parametrize("arguments, result", [
    ("", Status.SERVICE_ERR), ("isregula", Status.SERVICE_ERR), ("issystem isregular", Status.SUCCESS),
])
def test_the_last_condition_counts_and_one_is_needed(gate, arguments, result):
    assert gate.run(f"pam_usertype.so {arguments}").status == result


@pytest.mark.parametrize("caller, result", [
    (0, Status.SUCCESS), (BOB, Status.AUTH_ERR), (NO_ACCOUNT, Status.USER_UNKNOWN),
])
def test_use_uid_examines_the_caller(gate, caller, result):
    assert gate.run("pam_usertype.so use_uid issystem", user=None, caller=caller, setuid=True).status == result


@pytest.mark.parametrize("arguments", ["", "audit"])
def test_only_audit_logs_an_unknown_name(gate, arguments):
    report = gate.run(f"pam_usertype.so isregular {arguments}", user="ghost")
    assert (report.status, "ghost" in report.log_text) == (Status.USER_UNKNOWN, bool(arguments))


@pytest.mark.parametrize("value, result", [
    ("4,999", Status.SUCCESS), ("2000x", Status.SUCCESS),
    pytest.param('"2000"', Status.AUTH_ERR, marks=pytest.mark.differs("usertype-bad-setting")),
])
def test_a_slip_in_a_setting_is_logged_and_no_error(gate, value, result):
    gate.write("/etc/login.defs", f"\nSYS_UID_MAX {value}\n")
    report = gate.run("pam_usertype.so isregular")
    assert (report.status, "/etc/login.defs:2:13" in report.log_text) == (result, gate.pam.is_ours)


def test_an_unreadable_login_defs_gives_the_defaults(gate):
    gate.write("/etc/login.defs", "SYS_UID_MAX 2000\n", mode=0o600)
    assert gate.run("pam_usertype.so isregular", caller=BOB).status == Status.SUCCESS


@pytest.mark.differs("login-defs-encoding")
@pytest.mark.parametrize("settings", ["\ufeffUID_MIN 1002\n", "UMASK 027\rUID_MIN 1002\r"])
def test_the_way_login_defs_was_saved_hides_no_setting(gate, settings):
    gate.write("/etc/login.defs", settings)
    assert gate.run("pam_usertype.so isregular").status == Status.AUTH_ERR
