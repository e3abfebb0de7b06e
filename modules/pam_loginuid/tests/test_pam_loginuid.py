"""tests/guest/test_session_setup.py has the case with an audit daemon."""

import errno
from pathlib import Path

import pytest

from support.constants import Status
from support.driver import command
from support.session_setup import account

SHOW = command("cat", "/proc/self/loginuid")
SESSION = command("cat", "/proc/self/sessionid")

pytestmark = pytest.mark.skipif(not Path("/proc/self/loginuid").exists(), reason="this kernel has no audit support")


@pytest.fixture
def run(shared_pam):
    account(shared_pam, "alice", 2000)

    def run_steps(*steps, options="", **transaction):
        stack = [f"{kind} [default=ok] pam_loginuid.so {options}" for kind in ("account", "session")]
        return shared_pam.run(stack, *steps, **{"user": "alice"} | transaction)

    return run_steps


@pytest.mark.parametrize("operation", ["open_session", "acct_mgmt"])
def test_the_login_uid_is_set_and_stays(run, operation):
    report = run(operation, "close_session", SHOW)
    assert (report.status, report.outputs[0].stdout, report.logs) == (Status.SUCCESS, "2000", [])


def test_the_same_uid_starts_no_second_audit_session(run):
    first, second = run("open_session", SESSION, "open_session", SESSION).outputs
    assert first == second and first.stdout != "4294967295"


@pytest.mark.parametrize("case", [{"user": "nobody-at-all"}, {"user": None}, {"caller": 2001}])
def test_failures_change_nothing(run, case):
    report = run(SHOW, "open_session", SHOW, **case)
    assert report.status == Status.SESSION_ERR and report.outputs[0] == report.outputs[1] and report.logs


def test_without_the_attribute_it_is_ignored(run, shared_pam):
    directory = "/proc/$$/task" if shared_pam.is_ours else "/proc/$$"
    hidden = ["unshare", "--mount", "sh", "-c", f'mount -t tmpfs none {directory} && exec "$0"']
    # The leak checker needs that directory too.
    assert run("open_session", wrapper=hidden, process_env={"ASAN_OPTIONS": "detect_leaks=0"}).status == Status.IGNORE


def test_in_a_user_namespace_a_refusal_is_ignored(run):
    assert run("open_session", wrapper=["unshare", "--map-root-user"]).status == Status.IGNORE


def test_require_auditd_refuses_without_one(run):
    report = run("open_session", SHOW, options="require_auditd")
    assert (report.status, report.outputs[0].stdout) == (Status.SESSION_ERR, "2000")


def test_require_auditd_has_no_effect_on_a_kernel_without_audit(run):
    report = run(("refuse_call", "socket", errno.EPROTONOSUPPORT), "open_session", options="require_auditd")
    assert report.status == Status.SUCCESS
