import errno
from pathlib import Path

import pytest

from support.constants import Flag, Status
from support.driver import command
from support.session_setup import WITHOUT_SETUID, account, identity_of_application

# Prints the session keyring's number, owner and keys, or why it cannot.
DESCRIBE = command("perl", "-e", r"""
    require "syscall.ph";
    my ($description, $keys) = ("\0" x 200, "\0" x 200);
    my $serial = syscall(&SYS_keyctl, 0, -3, 0);
    syscall(&SYS_keyctl, 6, -3, $description, 200) < 0 and print "error ", $! + 0 and exit;
    my @names = map { my $text = "\0" x 200; syscall(&SYS_keyctl, 6, $_, $text, 200); $text =~ /([^;\0]+)\0/ }
        unpack "l" . syscall(&SYS_keyctl, 11, -3, $keys, 200) / 4, $keys;
    print join " ", $serial, (split /[;\0]/, $description)[1, 2, 4], @names;
""")
NEW_KEYRING = ["2000", "2000", "_ses", "_uid.2000"]
REVOKED = ["error", str(errno.EKEYREVOKED)]
WITH_A_KEYRING = ["perl", "-e", 'require "syscall.ph"; syscall(&SYS_keyctl, 1, 0) > 0 and exec @ARGV']

pytestmark = pytest.mark.skipif(not Path("/proc/keys").exists(), reason="this kernel has no keyrings")


@pytest.fixture
def run(shared_pam):
    account(shared_pam, "alice", 2000)

    def run_steps(options, *steps, kind="session", **transaction):
        stack = [f"{kind} [default=ok] pam_keyinit.so {words}" for words in options.split(";")]
        return shared_pam.run(stack, *steps, **{"user": "alice"} | transaction)

    return run_steps


def keyrings(report):
    return [output.stdout.split() for output in report.outputs]


def test_the_default_keyring_is_replaced_by_one_of_the_users(run):
    if keyrings(run("", DESCRIBE, "close_session"))[0][3] == "_ses":
        pytest.skip("the tests themselves run with a session keyring, which no process can give up")
    report = run("", "open_session", DESCRIBE)
    assert (report.status, keyrings(report)[0][1:], report.logs) == (Status.SUCCESS, NEW_KEYRING, [])


@pytest.mark.parametrize("options, is_replaced", [("", False), ("revoke", False), ("force", True)])
def test_another_keyring_is_replaced_only_by_force(run, options, is_replaced):
    before, after = keyrings(run(options, DESCRIBE, "open_session", "close_session", DESCRIBE, wrapper=WITH_A_KEYRING))
    assert after[1:] == NEW_KEYRING if is_replaced else after == before


@pytest.mark.parametrize("options", ["force revoke", "force revoke;revoke", "force;revoke"])
def test_revoke_ends_the_keyring_with_the_session(run, options):
    report = run(options, "open_session", DESCRIBE, "close_session", DESCRIBE)
    during, after = keyrings(report)
    assert (report.status, during[1:], after) == (Status.SUCCESS, NEW_KEYRING, REVOKED)


def test_a_handle_makes_one_keyring(run):
    first, second = keyrings(run("force", "open_session", DESCRIBE, "open_session", DESCRIBE))
    assert first == second


def test_credentials_have_a_keyring_too(run):
    report = run("force revoke", "authenticate", ("setcred", Flag.ESTABLISH_CRED), ("setcred", Flag.REFRESH_CRED),
                 DESCRIBE, ("setcred", Flag.DELETE_CRED), DESCRIBE, kind="auth")
    assert report.statuses == [Status.IGNORE, Status.SUCCESS, Status.IGNORE, Status.SUCCESS]
    assert (keyrings(report)[0][1:], keyrings(report)[1]) == (NEW_KEYRING, REVOKED)


@pytest.mark.differs("keyinit-saved-gid")
def test_the_application_keeps_its_identity(run):
    before, after = run("force revoke", identity_of_application(), "open_session", "close_session",
                        identity_of_application(), caller=2001, setuid=True).outputs
    assert after == before and "Uid:\t2001\t0" in before.stdout


def test_debug_logs(run):
    assert run("force debug", "open_session").logs


@pytest.mark.parametrize("case, status", [
    ({"user": "nobody-at-all"}, Status.USER_UNKNOWN), ({"caller": 2001}, Status.SESSION_ERR),
    ({"caller": 2000}, Status.SUCCESS), ({"wrapper": WITHOUT_SETUID}, Status.SESSION_ERR),
])
def test_who_can_make_one(run, case, status):
    assert run("force", "open_session", **case).status == status


@pytest.mark.parametrize("options, code, status", [
    ("", errno.ENOSYS, Status.SUCCESS), ("force", errno.ENOSYS, Status.SESSION_ERR),
    ("", errno.EPERM, Status.SESSION_ERR),
])
def test_a_kernel_that_refuses(run, options, code, status):
    assert run(options, ("refuse_call", "keyctl", code), "open_session").status == status


@pytest.mark.differs("keyinit-second-handle")
def test_a_second_handle_gets_its_own_keyring(run):
    report = run("force", "open_session", ("select", 1), ("start", "svc", "daemon"), "open_session", DESCRIBE)
    assert keyrings(report)[0][1:] == ["1", "1", "_ses", "_uid.1"]


@pytest.mark.differs("keyinit-prompt")
def test_it_asks_for_the_user_as_others_do(run):
    assert run("force", "open_session", user=None, answers=["alice"]).prompts == ["login:"]
