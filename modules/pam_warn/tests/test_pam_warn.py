import syslog

import pytest

from support.constants import OPERATIONS, Flag, Status
from support.driver import every_type

STACK = every_type("[default=ok] pam_warn.so")


@pytest.mark.parametrize("operation, context, flags", [
    ("authenticate", "auth", "0"), ("setcred", "setcred", "0x2"), ("acct_mgmt", "account", "0"),
    ("open_session", "session", "0"), ("close_session", "session", "0"), ("chauthtok", "chauthtok", "0x4000"),
])
def test_each_operation_logs_the_items(shared_pam, operation, context, flags):
    report = shared_pam.run(STACK, operation, user="root", items={"tty": "tty3", "ruser": "bob", "rhost": "127.0.0.1"})
    assert report.logs == [(syslog.LOG_NOTICE, f"pam_warn(svc:{context}): function=[pam_sm_{operation}] flags={flags} "
                            "service=[svc] terminal=[tty3] user=[root] ruser=[bob] rhost=[127.0.0.1]")]


def test_it_always_returns_ignore(shared_pam):
    assert shared_pam.run(STACK, *OPERATIONS).statuses == [Status.IGNORE] * 6


def test_missing_items_are_not_asked_for(shared_pam):
    report = shared_pam.run(STACK, ("authenticate", Flag.SILENT), user=None)
    assert report.messages == []
    assert report.log_text.endswith(
        "flags=0x8000 service=[svc] terminal=[<unknown>] user=[<unknown>] ruser=[<unknown>] rhost=[<unknown>]")
