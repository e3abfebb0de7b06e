"""Each fault in turn inside unix_chkpwd, whose exit code is the verdict for a caller who is not root."""

import itertools
from dataclasses import dataclass

import pytest

from support.constants import Status
from support.faults import needs_injector
from support.implementations import built
from support.passwords import ALICE, HELPER, OLD, Accounts, crypt, dates
from support.tracing import CANNOT_FAIL, disturbing, system_calls

pytestmark = needs_injector

ALLOCATOR = "/opt/failing_allocator.so"
REFUSALS = {Status.SYSTEM_ERR, Status.BUF_ERR, Status.AUTH_ERR, Status.AUTHINFO_UNAVAIL, Status.USER_UNKNOWN}


@dataclass(frozen=True)
class Request:
    words: str
    result: Status
    typed: str = ""
    stored: str = crypt(OLD)
    expires_in: int | None = None


REQUESTS = {
    "right": Request("alice nonull", Status.SUCCESS, OLD),
    "wrong": Request("alice nullok", Status.AUTH_ERR, "wrong"),
    "empty": Request("alice nullok", Status.AUTH_ERR),
    "right-then-more": Request("alice nonull", Status.AUTH_ERR, OLD + "!"),
    "locked": Request("alice nullok", Status.AUTH_ERR, stored="!"),
    "anothers": Request("bob nonull", Status.AUTHINFO_UNAVAIL, OLD),
    "valid": Request("alice chkexpiry", Status.SUCCESS),
    "expired": Request("alice chkexpiry", Status.ACCT_EXPIRED, expires_in=-1),
}


class Asker:
    def __init__(self, box, request):
        self.box, self.request = box, request
        self.command = [HELPER, *request.words.split()]
        self.options = {"user": ALICE, "stdin": request.typed + "\0"}
        self.clean = self.run(self.command)
        assert self.clean.returncode == request.result

    def run(self, command):
        return self.box.run(command, **self.options)

    def is_changed(self, run, fault):
        """Fails unless the reply is the clean one or a refusal."""
        if (run.returncode, run.stdout) == (self.clean.returncode, self.clean.stdout):
            return False
        assert run.returncode in REFUSALS, (fault, run)
        return True


@pytest.fixture(params=REQUESTS)
def asker(make_sandbox, request):
    wanted = REQUESTS[request.param]
    box = make_sandbox(modules=["pam_unix"])
    Accounts(box).set_alice(wanted.stored, dates(expires_in=wanted.expires_in))
    # nss_systemd has faults of its own.
    box.write("/etc/nsswitch.conf", "passwd: files\nshadow: files\n")
    # A program that gains a group is neither traced with it nor preloaded into.
    box.run(f"chmod g-s {HELPER} && chmod o+r /etc/shadow", check=True)
    box.copy_in(built("tests/failing_allocator.so"), ALLOCATOR, 0o644)
    return Asker(box, wanted)


def allocations_failing(asker, *variables):
    """Each run, with the fault that struck it."""
    for variable in "FAIL_ALLOCATION", "FAIL_FROM_ALLOCATION":
        for number in itertools.count(1):
            fault = f"{variable}={number}"
            run = asker.run(["env", f"LD_PRELOAD={ALLOCATOR}", fault, *variables, *asker.command])
            yield run, fault
            if run.returncode >= 0 and "struck" not in run.stderr:
                break
            assert number < 1000, "it crashes with no fault"


def test_each_allocation_fails(asker):
    changed = [asker.is_changed(run, fault) for run, fault in allocations_failing(asker, "WARM_UP=1")]
    assert any(changed)


def test_each_allocation_of_the_first_look_up_fails(asker):
    """glibc 2.36 crashes at two of them, and pam_unix takes a crash for a refusal."""
    changed = [run.returncode < 0 or asker.is_changed(run, fault) for run, fault in allocations_failing(asker)]
    assert any(changed)


@pytest.mark.parametrize("error", ["EIO", "EINTR", "EACCES", "ENOENT"])
def test_each_system_call_fails(asker, error):
    calls = system_calls(asker.box, asker.command, **asker.options)
    # main() begins by asking whether it has a terminal.
    calls = [call for call in calls[calls.index(("ioctl", 1)):] if call[0] not in CANNOT_FAIL]
    changed = [asker.is_changed(asker.run(disturbing(call, f"error={error}", asker.command)), call) for call in calls]
    assert any(changed) or asker.request.result in REFUSALS
