import pytest

from support.constants import Status
from support.driver import every_type


@pytest.mark.parametrize("operation, status", [
    ("authenticate", Status.AUTH_ERR),
    ("setcred", Status.CRED_ERR),
    ("acct_mgmt", Status.AUTH_ERR),
    ("open_session", Status.SESSION_ERR),
    ("close_session", Status.SESSION_ERR),
    ("chauthtok", Status.AUTHTOK_ERR),
])
def test_each_operation_fails_with_its_own_error(shared_pam, operation, status):
    report = shared_pam.run(every_type("required pam_deny.so"), operation, user=None)
    assert report.status == status
    assert (report.messages, report.logs) == ([], [])


@pytest.mark.parametrize(
    "argument", ["debug", "no_warn", "use_first_pass", "try_first_pass", "use_mapped_pass", "expose_account"])
def test_the_generic_arguments_are_accepted_without_complaint(shared_pam, argument):
    report = shared_pam.run(f"auth required pam_deny.so {argument}")
    assert report.status == Status.AUTH_ERR
    assert [log for log in report.logs if argument in log.text] == []
