import pytest

from support.constants import Status


def run(accounts, options, defs=""):
    accounts.box.write("/etc/login.defs", defs)
    return accounts.run(f"auth [default=ok] pam_faildelay.so {options}", "authenticate", "setcred")


@pytest.mark.parametrize("options, defs, wanted", [
    ("delay=1000", "FAIL_DELAY 3\n", 1000), ("", "FAIL_DELAY\t3\n", 3_000_000), ("delay=0", "FAIL_DELAY 3\n", 0),
    ("", "#FAIL_DELAY 3\n", 0)])
def test_the_option_or_else_login_defs(accounts, options, defs, wanted):
    report = run(accounts, options, defs)
    assert report.statuses[0] == Status.IGNORE
    assert wanted / 2 <= report.of_kind("delay")[0]["microseconds"] <= wanted * 3 / 2


def test_debug_logs_the_delay(accounts):
    assert "setting fail delay to 5" in run(accounts, "debug delay=5").log_text


@pytest.mark.parametrize("options, defs, wanted, complaint", [
    ("delay=2000us", "", 2000, "delay= needs"), ("delay=-1", "", 0, "delay= needs"),
    ("delay=x", "FAIL_DELAY 3\n", 3_000_000, "delay= needs"), ("", "\nFAIL_DELAY soon\n", 0, "/etc/login.defs:2:12: "),
    ("", "FAIL_DELAY 3s\n", 3_000_000, "/etc/login.defs:1:12: ")])
def test_a_slip_in_the_delay_refuses_nobody(accounts, implementation, options, defs, wanted, complaint):
    report = run(accounts, options, defs)
    assert (report.statuses[0], complaint in report.log_text) == (Status.IGNORE, implementation.is_ours)
    assert wanted / 2 <= report.of_kind("delay")[0]["microseconds"] <= wanted * 3 / 2
