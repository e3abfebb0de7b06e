import syslog

import pytest

from support.admission import BOB
from support.constants import Status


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
