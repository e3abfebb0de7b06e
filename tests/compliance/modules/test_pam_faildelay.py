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


@pytest.mark.differs("password-bad-values")
@pytest.mark.parametrize("options, defs, complaint", [
    ("delay=2s", "", "delay= needs"), ("delay=-1", "", "delay= needs"), ("delay=4294967296", "", "delay= needs"),
    ("", "\nFAIL_DELAY soon\n", "/etc/login.defs:2:12: "), ("", "FAIL_DELAY 4295\n", "/etc/login.defs:1:12: ")])
def test_a_bad_delay_is_an_error(accounts, options, defs, complaint):
    report = run(accounts, options, defs)
    assert report.statuses[0] == Status.SYSTEM_ERR and complaint in report.log_text
