"""unix_chkpwd, and either implementation's module with the other's helper and files."""

import pytest

from sandbox import SYSTEM_MODULES
from support.constants import Status
from support.passwords import ALICE, CHANGE_DEMANDED, HELPER, HISTORY, NEW, OLD, Accounts, client, crypt, dates


def result(accounts, *arguments, caller=ALICE, **options):
    status, signals = accounts.box.output(client(*arguments, **options), user=caller).split()
    assert signals == "0"
    return int(status)


@pytest.fixture(params=["both-ours", "debians-helper", "debians-module"])
def mixed(ours, request):
    path = {"debians-helper": HELPER, "debians-module": f"{SYSTEM_MODULES}/pam_unix.so"}.get(request.param)
    if path:
        ours.box.remove(path)
        ours.box.copy_in(path, path, 0o2755 if path == HELPER else 0o644, "root:shadow")
    return ours


def test_a_screen_locker_checks_its_own_password_and_no_other(mixed):
    """CVE-2005-2977"""
    assert result(mixed, "authenticate", OLD) == Status.SUCCESS
    assert result(mixed, "authenticate", "wrong") == Status.AUTH_ERR
    assert mixed.box.syslog("password check failed for user (alice)")
    for typed in (OLD, "wrong"):
        assert result(mixed, "authenticate", typed, user="bob") == Status.AUTHINFO_UNAVAIL
    assert result(mixed, "acct_mgmt", user="bob") == Status.AUTHINFO_UNAVAIL


def test_dates_and_blank_passwords_come_through(mixed):
    for rest, expected in [(dates(minimum=5), Status.SUCCESS), (CHANGE_DEMANDED, Status.NEW_AUTHTOK_REQD),
                           (dates(9, maximum=5), Status.NEW_AUTHTOK_REQD), (dates(expires_in=0), Status.ACCT_EXPIRED),
                           (dates(9, maximum=5, inactivity=1), Status.AUTHTOK_EXPIRED)]:
        mixed.set_alice(rest=rest)
        assert result(mixed, "acct_mgmt") == expected
    mixed.set_alice("")
    assert result(mixed, "authenticate", "") == Status.AUTH_ERR
    mixed.box.write_policy("svc", "auth required pam_unix.so nullok")
    assert result(mixed, "authenticate") == Status.SUCCESS


def test_the_hosts_manners_do_not_matter(ours):
    for manner in ("ignores-sigchld", "reaps-children", "no-zombies", "closes-descriptors"):
        assert result(ours, "authenticate", OLD, manner=manner) == Status.SUCCESS, manner
        assert result(ours, "authenticate", "wrong", manner=manner) == Status.AUTH_ERR, manner
        assert result(ours, "acct_mgmt", manner=manner) == Status.SUCCESS, manner


def test_a_helper_that_cannot_do_its_work_refuses_and_says_why(ours):
    ours.box.run(["chmod", "g-s", HELPER], check=True)
    assert result(ours, "authenticate", OLD) == Status.AUTHINFO_UNAVAIL
    assert ours.box.syslog("cannot read /etc/shadow: check its mode")
    ours.box.remove(HELPER)
    assert result(ours, "authenticate", OLD) == Status.AUTHINFO_UNAVAIL
    assert ours.box.syslog("cannot run /sbin/unix_chkpwd: No such file")
    ours.box.write(HELPER, "#!/bin/sh\nkill -9 $$\n", mode=0o755)
    assert result(ours, "authenticate", OLD) == Status.AUTHINFO_UNAVAIL
    assert ours.box.syslog("abnormal exit: caught signal 9")


def test_the_helper_refuses_what_is_not_its_protocol(ours):
    ours.set_alice(crypt("a" * 511))
    for arguments, typed, code in [(["alice", "nonull"], "a" * 511 + "\0", 0), (["alice", "nonull"], "a" * 511, 7),
                                   (["alice", "nonull"], "a" * 512 + "\0", 7), (["alice", "nullok"], "", 7),
                                   (["alice", "other"], "", 4), (["alice"], "", 4), (["ghost", "nullok"], "\0", 9)]:
        assert ours.box.run([HELPER, *arguments], stdin=typed, user=ALICE).returncode == code, arguments


@pytest.mark.parametrize("module", ["pam_unix", "pam_pwhistory"])
def test_linux_pam_reads_our_history(ours, make_sandbox, module):
    policy = {"pam_unix": ["password required pam_unix.so remember=5"],
              "pam_pwhistory": ["password requisite pam_pwhistory.so", "password required pam_unix.so use_authtok"]}
    debian = Accounts(make_sandbox(library="system"))

    def change(accounts, old, new):
        accounts.box.write_policy("svc", *policy[module])
        return result(accounts, "chauthtok", old, *[new] * 6, caller=None, manner="acts-for-alice")

    assert change(ours, OLD, NEW) == Status.SUCCESS
    debian.set_alice(crypt(NEW))
    debian.box.write(HISTORY, ours.box.read(HISTORY))
    assert change(debian, NEW, OLD) in (Status.AUTHTOK_ERR, Status.MAXTRIES)
    assert change(debian, NEW, "never used before") == Status.SUCCESS
    ours.set_alice(crypt("never used before"))
    ours.box.write(HISTORY, debian.box.read(HISTORY))
    assert change(ours, "never used before", NEW) in (Status.AUTHTOK_ERR, Status.MAXTRIES)
