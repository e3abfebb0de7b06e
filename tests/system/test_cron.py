"""Debian's cron runs jobs inside a session, and none for an expired account."""

import pytest

from support.real_programs import SETUPS, processes_named


@pytest.fixture(scope="module", params=SETUPS)
def box(make_module_sandbox, request):
    box = make_module_sandbox(layer="programs", **SETUPS[request.param])
    box.append("/etc/environment", "FROM_PAM=yes\n")
    box.write("/etc/security/limits.d/test.conf", "alice - nofile 77\n")
    for name in ("alice", "expired"):
        box.add_user(name, "secret")
        box.run(["crontab", "-u", name, "-"], stdin="@reboot echo $(id -un) $FROM_PAM $(ulimit -n) >ran\n", check=True)
    box.run(["usermod", "--expiredate=2001-01-01", "expired"], check=True)
    box.start(["cron", "-f"])
    return box


def test_a_job_gets_the_sessions_environment_and_limits(box):
    box.wait_for_syslog("pam_unix(cron:session): session closed for user alice")
    assert box.read("/home/alice/ran") == "alice yes 77\n"


def test_an_expired_account_runs_no_job(box):
    box.wait_for_syslog("pam_unix(cron:account): account expired has expired")
    box.wait_until(lambda: len(processes_named(box, "cron")) == 1, "cron's children to end")
    assert not box.exists("/home/expired/ran")
