import pytest

from support.constants import OPERATIONS, Flag, Status, policy_name
from support.driver import every_type


def test_without_arguments_everything_succeeds(shared_pam):
    report = shared_pam.run(every_type("required pam_debug.so"), *OPERATIONS)
    assert (report.statuses, report.messages) == ([Status.SUCCESS] * 6, [])


@pytest.mark.parametrize("option, operation", [
    ("auth", "authenticate"), ("cred", "setcred"), ("acct", "acct_mgmt"), ("open_session", "open_session"),
    ("close_session", "close_session"), ("prechauthtok", "chauthtok"), ("chauthtok", "chauthtok"),
])
def test_each_option_steers_one_operation(shared_pam, option, operation):
    report = shared_pam.run(every_type(f"[default=ok] pam_debug.so {option}=maxtries"), *OPERATIONS)
    assert report.statuses == [Status.MAXTRIES if each == operation else Status.SUCCESS for each in OPERATIONS]
    assert report.infos == [f"{option}=maxtries"]


def test_every_result_has_a_name(shared_pam):
    for status in Status:
        report = shared_pam.run(f"account [default=ok] pam_debug.so acct={policy_name(status)}", "acct_mgmt")
        assert report.status == status


def test_the_first_of_two_values_counts(shared_pam):
    assert shared_pam.run("auth required pam_debug.so auth=maxtries auth=success").status == Status.MAXTRIES


@pytest.mark.differs("debug-silent")
def test_the_silent_flag_hides_the_message(shared_pam):
    report = shared_pam.run("auth required pam_debug.so auth=maxtries", ("authenticate", Flag.SILENT))
    assert (report.status, report.messages) == (Status.MAXTRIES, [])


@pytest.mark.differs("debug-unknown-result")
def test_a_misspelt_result_is_no_success(shared_pam):
    report = shared_pam.run("auth required pam_debug.so auth=auth_error")
    assert report.status == Status.SERVICE_ERR
    assert "auth_error" in report.log_text


def test_the_example_of_the_manual(shared_pam):
    report = shared_pam.run([
        "auth requisite pam_permit.so",
        "auth [success=2 default=ok] pam_debug.so auth=perm_denied cred=success",
        "auth [default=reset] pam_debug.so auth=success cred=perm_denied",
        "auth [success=done default=die] pam_debug.so",
        "auth optional pam_debug.so auth=perm_denied cred=perm_denied",
    ], "authenticate", "setcred")
    assert report.statuses == [Status.SUCCESS, Status.SUCCESS]
    assert report.infos == ["auth=perm_denied", "auth=success", "cred=success", "cred=perm_denied"]
