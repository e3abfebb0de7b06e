"""pam_unix: each boundary of the dates in the shadow file, from both sides."""

import pytest

from support.constants import Flag, Status
from support.passwords import ALICE, CHANGE_DEMANDED, OLD, crypt, dates, logged

UNIX = "account required pam_unix.so"
EXPIRED = "Your account has expired; please contact your system administrator."
AGED = "You are required to change your password immediately (password expired)."
DEMANDED = "You are required to change your password immediately (administrator enforced)."
MONTH = {"maximum": 30, "warning": 3, "inactivity": 5}

VALID = (Status.SUCCESS, [])
MUST_CHANGE = (Status.NEW_AUTHTOK_REQD, [AGED])
INACTIVE = (Status.AUTHTOK_EXPIRED, [EXPIRED])


def place(accounts):
    """What ours adds to the log line of a refusal."""
    names = [line.split(":")[0] for line in accounts.box.read("/etc/shadow").splitlines()]
    return f" (/etc/shadow:{names.index('alice') + 1})" if accounts.pam.is_ours else ""


def warned(when):
    return Status.SUCCESS, [f"Warning: your password will expire in {when}."]


NEVER = pytest.mark.differs("unix-ageing-never")
CASES = [
    pytest.param({"age": 27, **MONTH}, VALID, id="before-the-warning"),
    pytest.param({"age": 28, **MONTH}, warned("2 days"), id="first-warning"),
    pytest.param({"age": 29, **MONTH}, warned("1 day"), id="one-day-left"),
    pytest.param({"age": 30, **MONTH}, warned("0 days"), id="day-of-expiry"),
    pytest.param({"age": 31, **MONTH}, MUST_CHANGE, id="after-expiry"),
    pytest.param({"age": 35, **MONTH}, MUST_CHANGE, id="last-day-to-change"),
    pytest.param({"age": 36, **MONTH}, INACTIVE, id="inactive"),
    pytest.param({"age": 0, "maximum": 0}, VALID, id="maximum-of-zero"),
    pytest.param({"age": 30, "maximum": 30, "warning": 0}, VALID, id="no-warning"),
    pytest.param({"age": 9000, "maximum": 30}, MUST_CHANGE, id="no-inactivity"),
    pytest.param({"age": 9000, "warning": 3, "inactivity": 5}, VALID, id="no-maximum"),
    pytest.param({"age": 15000, "maximum": 9999}, MUST_CHANGE, id="greatest-maximum"),
    pytest.param({"age": 15000, "maximum": 10000}, VALID, id="endless-maximum", marks=NEVER),
    pytest.param({"age": None, **MONTH}, VALID, id="no-date", marks=NEVER),
    pytest.param({"age": -5, **MONTH}, VALID, id="changed-in-the-future"),
    pytest.param({"age": 1, "minimum": 5, **MONTH}, VALID, id="too-young-to-change"),
    pytest.param({"expires_in": 1}, VALID, id="last-day-of-the-account"),
    pytest.param({"expires_in": 0}, (Status.ACCT_EXPIRED, [EXPIRED]), id="account-expires-today"),
    pytest.param({"age": 31, "expires_in": -1, **MONTH}, (Status.ACCT_EXPIRED, [EXPIRED]), id="both-expired"),
]


def outcome(report):
    return report.status, [message.text for message in report.messages]


@pytest.mark.parametrize("caller", [None, ALICE], ids=["as-root", "through-the-helper"])
@pytest.mark.parametrize("fields, expected", CASES)
def test_boundary(accounts, caller, fields, expected):
    accounts.set_alice(rest=dates(**fields))
    assert outcome(accounts.run(UNIX, "acct_mgmt", caller=caller)) == expected


@pytest.mark.parametrize("caller", [None, ALICE], ids=["as-root", "through-the-helper"])
def test_a_change_that_the_administrator_demands(accounts, caller):
    accounts.set_alice(rest=CHANGE_DEMANDED)
    report = accounts.run(UNIX, "acct_mgmt", caller=caller)
    assert (report.status, report.errors) == (Status.NEW_AUTHTOK_REQD, [DEMANDED])
    assert logged(report) == ["expired password for user alice (root enforced)" + ("" if caller else place(accounts))]


@pytest.mark.parametrize("fields, line", [
    ({"age": 29, **MONTH}, "password for user alice will expire in 1 days"),
    ({"age": 31, **MONTH}, "expired password for user alice (password aged)"),
    ({"age": 36, **MONTH}, "account alice has expired (failed to change password)"),
    ({"expires_in": 0}, "account alice has expired (account expired)")])
def test_silence_leaves_only_the_log(accounts, fields, line):
    accounts.set_alice(rest=dates(**fields))
    report = accounts.run(UNIX, ("acct_mgmt", Flag.SILENT))
    assert (report.messages, logged(report)) == ([], [line + ("" if "will" in line else place(accounts))])


def test_an_expiry_of_zero_has_passed(accounts):
    accounts.set_alice(rest="1:::::0:")
    assert accounts.run(UNIX, "acct_mgmt").status == Status.ACCT_EXPIRED


@pytest.mark.parametrize("fields, by_key, by_password", [
    ({"age": 31, **MONTH}, Status.SUCCESS, Status.NEW_AUTHTOK_REQD),
    ({"age": 36, **MONTH}, Status.SUCCESS, Status.AUTHTOK_EXPIRED),
    ({"expires_in": 0}, Status.ACCT_EXPIRED, Status.ACCT_EXPIRED)])
def test_no_pass_expiry_spares_those_who_came_in_otherwise(accounts, fields, by_key, by_password):
    accounts.set_alice(rest=dates(**fields))
    report = accounts.run(["auth required pam_unix.so", f"{UNIX} no_pass_expiry"], "acct_mgmt",
                          *["authenticate", "acct_mgmt"] * 2, answers=["wrong", OLD])
    assert report.statuses[::2] == [by_key, by_key, by_password]


@pytest.mark.differs("unix-ignored-expiry")
def test_an_ignored_expiry_is_not_announced(accounts):
    accounts.set_alice(rest=CHANGE_DEMANDED)
    assert outcome(accounts.run(f"{UNIX} no_pass_expiry", "acct_mgmt")) == VALID


@pytest.mark.parametrize("options, result", [("", Status.AUTHINFO_UNAVAIL), ("broken_shadow", Status.SUCCESS)])
def test_a_shadow_entry_that_cannot_be_had(accounts, options, result):
    accounts.set_alice(None)
    assert accounts.run(f"{UNIX} {options}", "acct_mgmt").status == result
    assert accounts.run(None, "acct_mgmt", user="bob", caller=ALICE).status == result


def test_an_account_that_is_not_shadowed_does_not_age(accounts):
    accounts.set_alice(None, in_passwd=crypt(OLD))
    assert outcome(accounts.run(UNIX, "acct_mgmt")) == VALID


def test_an_unknown_user(accounts):
    report = accounts.run(f"{UNIX} broken_shadow audit", "acct_mgmt", user="ghost")
    assert (report.status, logged(report)) == (Status.USER_UNKNOWN, ["could not identify user (from getpwnam(ghost))"])
